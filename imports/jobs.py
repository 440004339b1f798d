"""Starting, running, stopping and resuming jobs."""

from __future__ import annotations

import logging
import time
from collections.abc import Callable
from functools import partial

from django.conf import settings
from django.db import Error as DatabaseError
from django.db import connection, transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from catalog.writer import clock
from imports import committing, failures, intake, loading, reverting, staging
from imports.duplicates import merging, searching
from imports.lease import Lease, LeaseLost, silent_since
from imports.models import Batch, Job, StagedKey
from imports.refusal import Refusal, require_idle, require_uncleaned
from matching.models import Matcher
from matching.rule import RuleError
from records.reading import UnreadableFile

MOST_ATTEMPTS = 4
ASSISTANTS = 7

logger = logging.getLogger(__name__)

_WORK: dict[str, tuple[Callable[[Lease], None], Batch.State]] = {
    Job.Kind.LOAD: (loading.load, Batch.State.COMMITTED),
    Job.Kind.STAGE: (staging.stage, Batch.State.STAGED),
    Job.Kind.COMMIT: (committing.commit, Batch.State.COMMITTED),
    Job.Kind.REVERT: (reverting.revert, Batch.State.REVERTED),
    Job.Kind.SEARCH: (searching.search, Batch.State.STAGED),
    Job.Kind.MERGE: (merging.merge, Batch.State.COMMITTED),
}


def approve(batch: Batch, person: str = "") -> Job:
    """A job that commits the batch; the same job, if one is unfinished."""
    if batch.kind == Batch.Kind.LOAD:
        raise Refusal(_("A catalogue load is not approved: its records go straight in."))
    kind = Job.Kind.MERGE if batch.kind == Batch.Kind.DUPLICATES else Job.Kind.COMMIT
    return _start(batch, kind, Batch.State.COMMITTING, person)


def undo(batch: Batch, person: str = "") -> Job:
    """A job that reverts the batch; the same job, if one is unfinished."""
    return _start(batch, Job.Kind.REVERT, Batch.State.REVERTING, person)


@transaction.atomic
def match_again(batch: Batch, matcher: Matcher, person: str = "") -> Job:
    """A job that matches the records not yet imported by this rule, discarding decisions."""
    batch = Batch.objects.select_for_update().get(pk=batch.pk)
    if batch.kind != Batch.Kind.IMPORT:
        raise Refusal(_("Only an uploaded vendor file can be matched again."))
    require_idle(batch)
    require_uncleaned(batch)
    StagedKey.objects.filter(batch_id=batch.pk).delete()
    Batch.objects.filter(pk=batch.pk).update(
        state=Batch.State.STAGING, clock=clock(), **intake.adopt(matcher)
    )
    batch.refresh_from_db()
    return Job.objects.create(
        batch=batch, kind=Job.Kind.STAGE, person=person, phase=Job.Phase.KEYING, total=batch.total
    )


@transaction.atomic
def read_again(batch: Batch, encoding: str, person: str = "") -> Job:
    """A job that starts the batch afresh from its file, read in this encoding."""
    batch = Batch.objects.select_for_update().get(pk=batch.pk)
    require_idle(batch)
    require_uncleaned(batch)
    if batch.can_undo or not batch.size:
        raise Refusal(_("Some of these records are in the catalogue. Undo the batch first."))
    StagedKey.objects.filter(batch_id=batch.pk).delete()
    batch.records.all().delete()
    loading_it = batch.kind == Batch.Kind.LOAD
    batch.state = Batch.State.COMMITTING if loading_it else Batch.State.STAGING
    batch.encoding, batch.encoding_samples, batch.total = encoding, [], 0
    batch.save()
    kind = Job.Kind.LOAD if loading_it else Job.Kind.STAGE
    return Job.objects.create(batch=batch, kind=kind, person=person)


@transaction.atomic
def _start(batch: Batch, kind: Job.Kind, state: Batch.State, person: str) -> Job:
    batch = Batch.objects.select_for_update().get(pk=batch.pk)
    if kind != Job.Kind.REVERT:
        require_uncleaned(batch)
    last = batch.last_job
    if last and last.kind == kind and last.state != Job.State.DONE:
        return retry(last)
    require_idle(batch)
    if kind == Job.Kind.REVERT and batch.state == Batch.State.STAGED and not batch.can_undo:
        raise Refusal(
            _("Batch %(id)d has not been imported, so there is nothing to undo.") % {"id": batch.pk}
        )
    batch.state = state
    batch.save(update_fields=["state"])
    return Job.objects.create(batch=batch, kind=kind, person=person)


def retry(job: Job) -> Job:
    """Queue a failed or stopped job again. It goes on from its last checkpoint."""
    if job == job.batch.last_job and (job.kind == Job.Kind.REVERT or not job.batch.cleaned_at):
        Job.objects.filter(pk=job.pk, state__in=Job.HALTED).update(
            state=Job.State.QUEUED, error="", attempts=0, heartbeat=timezone.now()
        )
    job.refresh_from_db()
    return job


def cancel(job: Job) -> None:
    """Stop after the chunk in hand. What was done stays, and can be continued or undone."""
    Job.objects.filter(pk=job.pk, state__in=Job.ACTIVE).update(state=Job.State.CANCELLED)


def enqueue(job: Job) -> None:
    """Hand the job to a worker once the surrounding transaction has committed."""
    transaction.on_commit(partial(_send, job.pk))


def _send(job_id: int, task: str = "run_job") -> None:
    from kombu.exceptions import OperationalError

    from imports import tasks

    try:
        getattr(tasks, task).apply_async((job_id,), retry=False)
    except (OperationalError, OSError) as error:
        logger.warning("Job %d will be sent again; the broker refused it: %s", job_id, error)


def resume_abandoned() -> None:
    """Send again the jobs whose message was lost or whose process died."""
    silent = Job.objects.filter(state__in=Job.ACTIVE, heartbeat__lt=silent_since())
    for job_id in silent.values_list("id", flat=True):
        if silent.filter(pk=job_id).update(state=Job.State.QUEUED, heartbeat=timezone.now()):
            _send(job_id)


def run_if_free(job_id: int) -> None:
    """What a worker does with a message. A second delivery finds the job taken."""
    if lease := Lease.take(job_id, force=False):
        # Idle workers take these up. With none idle, the messages find the job done.
        shared = staging.worth_sharing(lease.job) and not getattr(
            settings, "CELERY_TASK_ALWAYS_EAGER", False
        )
        for _number in range(ASSISTANTS if shared else 0):
            _send(job_id, "assist_staging")
        _work(lease)


def run(job: Job, report: Callable[[Job], object] | None = None) -> Job:
    """Carry the job to its end in this process, and return it as it then stands."""
    force = True
    while True:
        if lease := Lease.take(job.pk, force=force, report=report):
            _work(lease)
        job.refresh_from_db()
        if not job.active:
            job.batch.refresh_from_db()
            return job
        # Somebody else took it over: wait for them, unless they die too.
        force = False
        time.sleep(0.2)


def _work(lease: Lease) -> None:
    job = lease.job
    work, end_state = _WORK[job.kind]
    if job.kind == Job.Kind.REVERT and job.batch.kind == Batch.Kind.DUPLICATES:
        work = merging.unmerge
    if job.attempts > MOST_ATTEMPTS:
        _fail(lease, _("The job died each time it started. See the server's log, then retry."))
        return
    try:
        with lease.kept_alive():
            work(lease)
            with lease.checkpoint():
                job.state = Job.State.DONE
                Batch.objects.filter(pk=job.batch_id).update(state=end_state)
    except LeaseLost:
        return
    except KeyboardInterrupt:
        Job.objects.filter(lease.held).update(state=Job.State.CANCELLED)
        raise
    except (Refusal, RuleError, UnreadableFile) as error:
        _fail(lease, str(error))
    except DatabaseError as error:
        if not connection.in_atomic_block:
            connection.close()
        if failures.lost_connection(error):
            logger.warning("%s lost its database connection and will resume: %s", job, error)
            Job.objects.filter(lease.held).update(state=Job.State.QUEUED)
        else:
            _fail(lease, failures.refused(lease, error))
    except Exception as error:
        logger.exception("%s failed", job)
        _fail(lease, failures.unforeseen(lease, error))


def _fail(lease: Lease, message: str) -> None:
    """If even this cannot be written, the job falls silent and is resumed like a crashed one."""
    Job.objects.filter(lease.held).update(state=Job.State.FAILED, error=message)
