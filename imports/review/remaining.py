"""Counting what is left to do in batches."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from django.contrib.humanize.templatetags.humanize import intcomma
from django.db.models import Count
from django.utils.translation import ngettext

from imports.models import Action, Batch, Outcome, StagedRecord


@dataclass(frozen=True, slots=True)
class Remaining:
    """Records that are not imported. The first three are undecided; `invalid` counts holdings."""

    review: int = 0
    duplicate: int = 0
    invalid: int = 0
    ready: int = 0
    """Matched, new or decided, so that the next import takes them."""

    @property
    def besides(self) -> list[str]:
        """Repeats are never counted among the records to review, but are named beside them."""
        text = ngettext("%s repeat", "%s repeats", self.duplicate)
        return [text % intcomma(self.duplicate)] if self.duplicate else []

    @property
    def undecided(self) -> list[str]:
        text = ngettext("%s to review", "%s to review", self.review)
        return [text % intcomma(self.review), *self.besides] if self.review else self.besides


def remaining_in(batches: Iterable[Batch]) -> dict[int, Remaining]:
    """By batch id, in one query."""
    ids = [batch.pk for batch in batches]
    # Naming every outcome and decision lets the index lead past the imported records.
    rows = StagedRecord.objects.filter(
        batch_id__in=ids, outcome__in=Outcome.values, decision__in=["", *Action.values], status=""
    )
    counted = rows.values_list("batch_id", "outcome", "decision").annotate(Count("position"))
    counts: dict[int, Counter[str]] = defaultdict(Counter)
    for batch_id, outcome, decision, count in counted.order_by():
        ready = decision or outcome in (Outcome.MATCHED, Outcome.NEW)
        counts[batch_id]["ready" if ready else outcome] += count
    return {pk: Remaining(**counts[pk]) for pk in ids}


def remaining(batch: Batch) -> Remaining:
    return remaining_in([batch])[batch.pk]
