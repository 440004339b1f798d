"""The records under a filter, as a queue that a reviewer works through."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

from django.db.models import QuerySet

from imports.models import Batch, Outcome, StagedRecord
from imports.review.filtering import FilterForm
from imports.review.remaining import Remaining


@dataclass(frozen=True, slots=True)
class Place:
    """`number` counts from 1, and is None for a record that is not in the queue."""

    number: int | None
    total: int
    previous: int | None
    next: int | None


def waiting(batch: Batch) -> QuerySet[StagedRecord]:
    return FilterForm({"show": "waiting"}).records(batch)


class Queue:
    """Records are named by their positions in the file, and come in the filter's order."""

    def __init__(self, batch: Batch, shown: FilterForm) -> None:
        self._batch = batch
        self._records = shown.records(batch)
        if shown.chosen.get("show") == "waiting":
            # Decided records stay, or "2 of 25" would be "1 of 24" with no way back.
            wider = FilterForm(shown.chosen | {"show": "decided"}).records(batch)
            self._records |= wider.filter(status="").exclude(
                outcome__in=[Outcome.MATCHED, Outcome.NEW]
            )

    @cached_property
    def positions(self) -> list[int]:
        records = self._records if self._records.ordered else self._records.order_by("position")
        return list(records.values_list("position", flat=True))

    @cached_property
    def left(self) -> list[int]:
        """Those that wait for a decision."""
        undecided = set(waiting(self._batch).values_list("position", flat=True))
        return [position for position in self.positions if position in undecided]

    @property
    def remaining(self) -> Remaining:
        """Those that wait, counted as the batch counts them."""
        queued, undecided = set(self.positions), waiting(self._batch).exclude(outcome="")
        rows = undecided.values_list("position", "outcome")
        return Remaining(**Counter(outcome for position, outcome in rows if position in queued))

    def place(self, position: int) -> Place:
        before, after = self._around(position)
        total = len(self.positions)
        number = len(before) + 1 if len(before) + len(after) < total else None
        return Place(number, total, before[-1] if before else None, after[0] if after else None)

    def after_deciding(self, staged: StagedRecord) -> int | None:
        """Decided records are passed over, unless the reviewer is going through decisions."""
        passed = self._batch.records.exclude(decision="").values_list("position", flat=True)
        decided = set() if staged.decision else set(passed)
        return next((at for at in self._around(staged.position)[1] if at not in decided), None)

    def _around(self, position: int) -> tuple[list[int], list[int]]:
        if position in self.positions:
            at = self.positions.index(position)
            return self.positions[:at], self.positions[at + 1 :]
        return (
            [each for each in self.positions if each < position],
            [each for each in self.positions if each > position],
        )
