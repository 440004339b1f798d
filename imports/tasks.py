from celery import shared_task

from imports import jobs, staging


@shared_task
def run_job(job_id: int) -> None:
    jobs.run_if_free(job_id)


@shared_task
def assist_staging(job_id: int) -> None:
    staging.assist(job_id)
