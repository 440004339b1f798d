"""What approving a batch would do."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

from django.db.models import Count

from imports.models import Action, Batch
from records.tags import tag_label


@dataclass(frozen=True, slots=True)
class Forecast:
    added: int
    replaced: int
    unchanged: int
    ignored: int
    waiting: int
    losses: list[tuple[str, str, int]]
    """Each tag that would lose fields, its label, and in how many records; commonest first."""

    @property
    def imported(self) -> int:
        return self.added + self.replaced


def forecast(batch: Batch) -> Forecast:
    open_rows = batch.records.filter(status="")
    groups = open_rows.values_list("outcome", "decision", "unchanged", "lost_tags")
    counts: Counter[str | None] = Counter()
    losses: Counter[str] = Counter()
    for outcome, decision, unchanged, lost, count in groups.annotate(Count("batch")).order_by():
        action = batch.action_for(outcome, decision)
        counts["unchanged" if action is Action.REPLACE and unchanged else action] += count
        if action is Action.REPLACE:
            losses.update(dict.fromkeys(lost.split(), count))
    sample = open_rows.exclude(lost_tags="").order_by("position").first() if losses else None
    kind = (sample.record.flavour, sample.record.record_type) if sample else None
    return Forecast(
        added=counts[Action.ADD],
        replaced=counts[Action.REPLACE],
        unchanged=counts["unchanged"],
        ignored=counts[Action.IGNORE],
        waiting=counts[None],
        losses=[(tag, tag_label(*kind, tag), n) for tag, n in losses.most_common()] if kind else [],
    )
