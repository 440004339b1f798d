"""Giving back the space that an old batch takes, and telling what work would go with it."""

from dataclasses import dataclass

from django.contrib.humanize.templatetags.humanize import intcomma
from django.db import transaction
from django.db.models import Count, Q
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from imports.models import Batch, DuplicateGroup, Outcome, Reason, StagedKey
from imports.refusal import Refusal
from imports.sources.interface import source_of


@dataclass(frozen=True, slots=True)
class Unfinished:
    """Work that exists only in the batch. Nothing is counted twice."""

    records: int = 0
    groups: int = 0
    decisions: int = 0
    edits: int = 0

    @property
    def fingerprint(self) -> str:
        return f"{self.records}-{self.groups}-{self.decisions}-{self.edits}"

    @property
    def phrases(self) -> list[str]:
        counts = (self.records, self.groups, self.decisions, self.edits)
        wordings = (
            ngettext("%s waiting record", "%s waiting records", self.records),
            ngettext("%s undecided group", "%s undecided groups", self.groups),
            ngettext("%s decision not yet applied", "%s decisions not yet applied", self.decisions),
            ngettext("%s edited record not imported", "%s edited records not imported", self.edits),
        )
        return [text % intcomma(n) for text, n in zip(wordings, counts, strict=True) if n]

    def __str__(self) -> str:
        return ", ".join(self.phrases)


NOTHING_UNFINISHED = Unfinished().fingerprint


class UnconfirmedLoss(Refusal):
    """Cleaning would discard other work than was agreed to."""


def unfinished(batch: Batch) -> Unfinished:
    if not source_of(batch).reviews_rows:
        return Unfinished(
            **batch.groups.filter(merged=False).aggregate(
                groups=Count("id", filter=Q(decision="")),
                decisions=Count("id", filter=Q(decision=DuplicateGroup.Decision.MERGE)),
            )
        )
    waiting = Q(decision="", edited_at=None) & ~Q(reason=Reason.HOLDINGS)
    if batch.state == Batch.State.REVERTED:
        # These were imported and taken back on purpose, so they wait for nobody.
        waiting &= ~Q(outcome__in=[Outcome.MATCHED, Outcome.NEW])
    return Unfinished(
        **batch.records.filter(status="").aggregate(
            records=Count("id", filter=waiting),
            decisions=Count("id", filter=~Q(decision="")),
            edits=Count("id", filter=Q(decision="", edited_at__isnull=False)),
        )
    )


@transaction.atomic
def clean(batch: Batch, shown: str | None = None) -> Unfinished:
    """Delete the file and the staged records, and return the unfinished work that went with them.

    `shown` is the fingerprint of the work that may go; with None, any may. Undo still works
    afterwards: it needs only the versions and the reliances.
    """
    batch = Batch.objects.select_for_update().get(pk=batch.pk)
    if (job := batch.last_job) and job.active:
        raise Refusal(_("Batch %(id)d is busy. Stop its job first.") % {"id": batch.pk})
    lost = unfinished(batch)
    if batch.state == Batch.State.DISCARDED:
        return lost
    if lost.phrases and shown not in (None, lost.fingerprint):
        raise UnconfirmedLoss(_("Batch %(id)d has %(work)s.") % {"id": batch.pk, "work": lost})
    StagedKey.objects.filter(batch_id=batch.pk).delete()
    batch.records.all().delete()
    # Merged groups stay: undo and the list of removed records need them.
    batch.groups.filter(merged=False).delete()
    batch.parts.all().delete()
    batch.cleaned_at = batch.cleaned_at or timezone.now()
    batch.state = Batch.State.CLEANED
    batch.save(update_fields=["cleaned_at", "state"])
    return lost
