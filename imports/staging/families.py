"""Records of a file that surely repeat one another. The catalogue should get one of each family."""

from collections import defaultdict

from imports.models import Action, Batch, Outcome, StagedRecord, Status
from imports.models.choices import OVERLAYS

CHUNK = 500
_READ = (
    *("batch", "position", "outcome", "reason", "decision", "status"),
    *("deleted", "proposed", "repeats", "repeat_json"),
)


class Families:
    """A record names only one earlier record, so the third of three may not name the first."""

    def __init__(self, batch: Batch) -> None:
        records = batch.records.filter(deleted=False).only(*_READ)
        repeating = list(records.filter(repeats__isnull=False).order_by("position"))
        self._rows = {row.position: row for row in repeating}
        named = list({row.repeats or 0 for row in repeating} - self._rows.keys())
        for start in range(0, len(named), CHUNK):
            earlier = records.filter(position__in=named[start : start + CHUNK])
            self._rows |= {row.position: row for row in earlier}
        self._first: dict[int, int] = {}
        for row in repeating:
            if row.repeats in self._rows and not row.may_repeat:
                self._first[row.position] = self._first.setdefault(row.repeats, row.repeats)
        self._members: dict[int, list[StagedRecord]] = defaultdict(list)
        for position, first in sorted(self._first.items()):
            self._members[first].append(self._rows[position])

    def kin(self, position: int) -> list[StagedRecord]:
        """The rest of its family, in the file's order."""
        family = self._members.get(self._first.get(position, 0), [])
        return [row for row in family if row.position != position]

    def standing_for(self, position: int) -> StagedRecord | None:
        """Another of its family that the catalogue has, or gets with the next import."""
        return next(filter(_reaches_catalogue, self.kin(position)), None)

    def is_left_over(self, row: StagedRecord) -> bool:
        """Whether people have skipped all that it repeats, so that skipping it loads none."""
        earlier = self._rows.get(row.repeats or 0)
        if earlier is None:
            return False
        others = [each for each in self.kin(earlier.position) if each.position != row.position]
        before = [earlier, *(each for each in others if each.position < row.position)]
        skipped = all(each.decision == Action.IGNORE for each in before)
        return skipped and not any(map(_reaches_catalogue, others))

    def spare(self, positions: list[int]) -> set[int]:
        """Those that would be duplicates if all of these were added."""
        chosen, spare = set(positions), set()
        for family in self._members.values():
            ours = [row.position for row in family if row.position in chosen]
            held = any(_reaches_catalogue(row) for row in family if row.position not in chosen)
            spare.update(ours if held else ours[1:])
        return spare

    def added_twice(self) -> list[int]:
        """The records that the next import adds, although another of their family is added."""
        found = []
        for family in self._members.values():
            due = [row.position for row in family if not row.status and row.action is Action.ADD]
            found += due if any(row.status == Status.ADDED for row in family) else due[1:]
        return sorted(found)


def _reaches_catalogue(row: StagedRecord) -> bool:
    """A match that the batch's settings skip is in the catalogue already."""
    if row.decision:
        return row.decision in (Action.ADD, *OVERLAYS)
    return row.outcome == Outcome.MATCHED or row.action is Action.ADD
