"""Saying no to a request that the state of a batch does not allow."""

from django.utils.translation import gettext as _

from imports.models import Batch, Job


class Refusal(Exception):
    """The message gives the cause and what to do."""


class Outdated(Refusal):
    """The request rests on a page that no longer shows how things stand."""


def require_approvable(batch: Batch) -> Job.Kind:
    """The kind of job that imports the batch. Refuses one that has none."""
    kind: Job.Kind | None = batch.source.approval_job
    if kind is None:
        raise Refusal(_("A catalogue load needs no import: its records go straight in."))
    return kind


def require_idle(batch: Batch) -> None:
    """Refuse unless the batch is staged and no job is at work on it."""
    job = batch.last_job
    if job and job.active:
        raise Refusal(
            _("Batch %(id)d is busy (%(work)s). Wait for that to end, or resume it.")
            % {"id": batch.pk, "work": job.get_kind_display()}
        )
    if batch.state == Batch.State.STAGING:
        raise Refusal(
            _("Batch %(id)d was not staged to the end. Resume it first.") % {"id": batch.pk}
        )


def require_uncleaned(batch: Batch) -> None:
    if batch.state == Batch.State.DISCARDED:
        raise Refusal(_("Batch %(id)d has been discarded. Send the file again.") % {"id": batch.pk})
    if batch.cleaned_at:
        raise Refusal(
            _("Batch %(id)d has been cleaned, so its records are gone. Send the file again.")
            % {"id": batch.pk}
        )
