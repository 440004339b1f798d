from celery import shared_task

from core.jobs.tasks import run_job
from imports import staging

__all__ = ["assist_staging", "run_job"]


@shared_task
def assist_staging(job_id: int) -> None:
    staging.assist(job_id)
