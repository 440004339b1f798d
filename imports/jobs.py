"""Starting the jobs that work on a batch. What each kind does is in `job_kinds`."""

from django.db import transaction
from django.utils.translation import gettext as _

from catalog.writer import clock
from core.jobs.runner import cancel, enqueue, retry, run
from imports.intake import receiving
from imports.models import Batch, Job, StagedKey
from imports.refusal import Refusal, require_approvable, require_idle, require_uncleaned
from imports.review import decisions
from imports.sources.interface import source_of
from matching.models import Matcher

__all__ = ["approve", "cancel", "enqueue", "match_again", "read_again", "retry", "run", "undo"]


@transaction.atomic
def approve(batch: Batch, person: str = "", shown: str | None = None) -> Job:
    """A job that commits the batch; the same job, if one is at work.

    `shown` is the fingerprint of what the approver saw. Raises `Outdated` if that is no longer so.
    """
    kind = require_approvable(batch)
    batch = Batch.objects.select_for_update().get(pk=batch.pk)
    last = batch.last_job
    if last and last.kind == kind and last.active:
        return last
    require_uncleaned(batch)
    require_idle(batch)
    if shown is not None:
        source_of(batch).require_as_shown(shown)
    ended = decisions.end_halted_approval(batch)
    job = _start(batch, kind, Batch.State.COMMITTING, person)
    if ended and shown is None:
        # A command that is run again reports on the whole import.
        job.result = {name: count for name, count in ended.result.items() if name != "waiting"}
        job.save(update_fields=["result"])
    return job


def undo(batch: Batch, person: str = "") -> Job:
    """A job that reverts the batch; the same job, if one is unfinished."""
    return _start(batch, Job.Kind.REVERT, Batch.State.REVERTING, person)


@transaction.atomic
def match_again(batch: Batch, matcher: Matcher, person: str = "") -> Job:
    """A job that matches the records not yet imported by this rule, discarding decisions."""
    batch = Batch.objects.select_for_update().get(pk=batch.pk)
    source = source_of(batch)
    if not source.matches_file:
        raise Refusal(_("Only an uploaded vendor file can be matched again."))
    require_idle(batch)
    require_uncleaned(batch)
    StagedKey.objects.filter(batch_id=batch.pk).delete()
    adopted = receiving.adopt(matcher) | {"source_name": source.name_under(matcher.rule)}
    Batch.objects.filter(pk=batch.pk).update(state=Batch.State.STAGING, clock=clock(), **adopted)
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
    source = source_of(batch)
    batch.state = Batch.State.STAGING if source.approval_job else Batch.State.COMMITTING
    batch.encoding, batch.encoding_samples, batch.total = encoding, [], 0
    batch.save()
    return Job.objects.create(batch=batch, kind=source.reading_job, person=person)


@transaction.atomic
def _start(batch: Batch, kind: Job.Kind, state: Batch.State, person: str) -> Job:
    batch = Batch.objects.select_for_update().get(pk=batch.pk)
    if kind != Job.Kind.REVERT or batch.state == Batch.State.DISCARDED:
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
