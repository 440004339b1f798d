from celery import shared_task

from imports import jobs


@shared_task
def run_job(job_id: int) -> None:
    jobs.run_if_free(job_id)
