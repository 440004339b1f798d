"""Throwing away a batch that was never imported. Its line in the list stays, to say who did."""

from django.db import transaction
from django.utils.translation import gettext as _

from imports.commit import cleaning
from imports.models import Batch, Job
from imports.refusal import Refusal
from imports.sources.interface import source_of


def may_discard(batch: Batch) -> bool:
    """Whether it is a vendor's file of which nothing has ever been imported."""
    open_states = (Batch.State.STAGING, Batch.State.STAGED)
    only_staged = all(job.kind == Job.Kind.STAGE for job in batch.jobs.all())
    return source_of(batch).matches_file and batch.state in open_states and only_staged


def require_discardable(batch: Batch) -> None:
    named = {"id": batch.pk}
    if batch.state == Batch.State.DISCARDED:
        raise Refusal(_("Batch %(id)d has been discarded already.") % named)
    if not may_discard(batch):
        raise Refusal(
            _("Only a vendor's file that was never imported can be discarded. Undo it or clean it.")
        )
    if (job := batch.last_job) and job.active:
        raise Refusal(_("Batch %(id)d is busy. Stop its job first.") % named)


@transaction.atomic
def discard(batch: Batch, person: str, shown: str | None = None) -> None:
    """`shown` is the fingerprint of the unfinished work that may go, as for cleaning."""
    batch = Batch.objects.select_for_update().get(pk=batch.pk)
    require_discardable(batch)
    cleaning.clean(batch, shown)
    Batch.objects.filter(pk=batch.pk).update(state=Batch.State.DISCARDED, discarded_by=person)
    source_of(batch).discarded(person)
