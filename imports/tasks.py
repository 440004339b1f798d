from importlib import import_module

from celery import shared_task
from django.conf import settings

from imports import jobs, staging

# Tasks bind to this app. It is loaded here so that commands which send nothing start sooner.
import_module(settings.DOVETAIL_CELERY_MODULE)


@shared_task
def run_job(job_id: int) -> None:
    jobs.run_if_free(job_id)


@shared_task
def assist_staging(job_id: int) -> None:
    staging.assist(job_id)
