"""What approving a batch would do."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

from django.db.models import Count

from imports.models import Action, Batch


@dataclass(frozen=True, slots=True)
class Forecast:
    added: int
    replaced: int
    ignored: int
    waiting: int

    @property
    def imported(self) -> int:
        return self.added + self.replaced

    @property
    def settled(self) -> int:
        return self.imported + self.ignored


def forecast(batch: Batch) -> Forecast:
    groups = batch.records.filter(status="").values_list("outcome", "decision")
    counts: Counter[Action | None] = Counter()
    for outcome, decision, count in groups.annotate(Count("id")).order_by():
        counts[batch.action_for(outcome, decision)] += count
    return Forecast(counts[Action.ADD], counts[Action.REPLACE], counts[Action.IGNORE], counts[None])
