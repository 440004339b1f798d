"""Starting, running, stopping and resuming jobs of any kind."""

import logging
import time
from collections.abc import Callable
from functools import partial
from typing import Any

from django.conf import settings
from django.db import Error as DatabaseError
from django.db import connection, transaction
from django.utils import timezone, translation
from django.utils.module_loading import import_string

from core.db.messages import without_nul
from core.jobs import failures
from core.jobs.kinds import handler_for
from core.jobs.lease import Lease, LeaseLost
from core.jobs.models import BaseJob, all_jobs, silent_since
from records.messages import Message

MOST_ATTEMPTS = 4

State = BaseJob.State

logger = logging.getLogger(__name__)


def enqueue(job: BaseJob) -> None:
    """Hand the job to a worker once the surrounding transaction has committed."""
    transaction.on_commit(partial(send, job.pk))


def cancel(job: BaseJob) -> None:
    """Stop after the chunk in hand. What was done stays, and can be continued."""
    all_jobs().filter(pk=job.pk, state__in=job.ACTIVE).update(state=State.CANCELLED)


def retry[J: BaseJob](job: J) -> J:
    """Queue a failed or stopped job again. It goes on from its last checkpoint."""
    if handler_for(job.kind).may_retry(job):
        halted = all_jobs().filter(pk=job.pk, state__in=job.HALTED)
        halted.update(state=State.QUEUED, error="", attempts=0, heartbeat=timezone.now())
    job.refresh_from_db()
    return job


def send(job_id: int, task: str = "core.jobs.tasks.run_job") -> None:
    """`task` is an import path, so that Celery is loaded only when there is something to send."""
    from kombu.exceptions import OperationalError

    try:
        import_string(task).apply_async((job_id,), retry=False)
    except (OperationalError, OSError) as error:
        logger.warning("Job %d will be sent again; the broker refused it: %s", job_id, error)


def resume_abandoned() -> None:
    """Send again the jobs whose message was lost or whose process died."""
    silent = all_jobs().filter(state__in=BaseJob.ACTIVE, heartbeat__lt=silent_since())
    for job_id in silent.values_list("pk", flat=True):
        if silent.filter(pk=job_id).update(state=State.QUEUED, heartbeat=timezone.now()):
            send(job_id)


def delete_expired() -> None:
    expired = all_jobs().filter(expires_at__lte=timezone.now())
    # Even deleting nothing would wait for SQLite's write lock.
    if expired.exists():
        expired.delete()


def run_if_free(job_id: int) -> None:
    """What a worker does with a message. A second delivery finds the job taken."""
    if lease := Lease[BaseJob].take(job_id, force=False):
        handler_for(lease.job.kind).taken_by_worker(lease.job)
        _work(lease)


def run[J: BaseJob](job: J, report: Callable[[J], object] | None = None) -> J:
    """Carry the job to its end in this process, and return it as it then stands."""
    force = True
    while True:
        if lease := Lease.take(job.pk, force=force, report=report):
            _work(lease)
        job.refresh_from_db()
        if not job.active:
            return job
        # Somebody else took it over: wait for them, unless they die too.
        force = False
        time.sleep(0.2)


@translation.override(settings.LANGUAGE_CODE)
def _work(lease: Lease[Any]) -> None:
    """What a job stores must not depend on the language of whoever started it."""
    job = lease.job
    handler = handler_for(job.kind)
    if job.attempts > MOST_ATTEMPTS:
        _fail(
            lease, Message("The job died each time it started. See the server's log, then retry.")
        )
        return
    try:
        with lease.helped_by(handler.second_processes), lease.kept_alive():
            handler.work(lease)
            with lease.checkpoint():
                job.state = State.DONE
                handler.finish(job)
    except LeaseLost:
        return
    except KeyboardInterrupt:
        lease.held().update(state=State.CANCELLED)
        raise
    except handler.refusals as error:
        _fail(lease, str(error))
    except DatabaseError as error:
        if not connection.in_atomic_block:
            connection.close()
        if failures.lost_connection(error):
            logger.warning("%s lost its database connection and will resume: %s", job, error)
            lease.held().update(state=State.QUEUED)
        else:
            _fail(lease, failures.refused(error, failures.place(lease, error)))
    except Exception as error:
        logger.exception("%s failed", job)
        _fail(lease, failures.unforeseen(error, failures.place(lease, error)))


def _fail(lease: Lease[Any], message: str) -> None:
    """If even this cannot be written, the job falls silent and is resumed like a crashed one."""
    lease.held().update(state=State.FAILED, error=without_nul(message))
