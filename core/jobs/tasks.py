from importlib import import_module

from celery import shared_task
from django.conf import settings

from core.jobs import runner, schedule

# Tasks bind to this app. It is loaded here so that commands which send nothing start sooner.
import_module(settings.DOVETAIL_CELERY_MODULE)


# Messages that were queued before an upgrade carry this name.
@shared_task(name="imports.tasks.run_job")
def run_job(job_id: int) -> None:
    runner.run_if_free(job_id)


@shared_task(name="core.jobs.tick")
def tick() -> None:
    schedule.start_due()
