from celery import shared_task

from core.jobs.tasks import run_job
from imports.staging import pipeline

__all__ = ["assist_staging", "run_job"]


@shared_task
def assist_staging(job_id: int) -> None:
    pipeline.assist(job_id)
