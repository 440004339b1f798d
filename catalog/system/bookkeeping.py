"""The writer's share in keeping `SystemRecord`."""

from collections.abc import Collection
from dataclasses import dataclass

from catalog.system.models import ABSENT, SystemRecord
from core.db import bulk
from records.record import Record

_COLUMNS = ("record_type", "number", "ours", "confirmed", "held", "assumed")


@dataclass(frozen=True, slots=True)
class Known:
    """The library system has the version with this digest, under this number if it is known."""

    digest: int
    number: str = ""
    echo: bool = False
    """It was read back just after we wrote it."""


class SystemRecordUpdates:
    """The rows for one call of the writer, which holds the catalogue's lock."""

    def __init__(self, named: Collection[int]) -> None:
        rows = SystemRecord.objects.filter(pk__in=named).values_list("id", *_COLUMNS)
        self._stored: dict[int, bulk.Row] = {row[0]: row[1:] for row in rows}
        self._rows = dict(self._stored)

    def note(
        self, record_id: int, before: Record | None, after: Record | None, system: Known | None
    ) -> int | None:
        """With `system`, returns the digest of the system's version until now."""
        kind, number, _ours, earlier, held, assumed = self._rows.get(
            record_id, ("", None, ABSENT, ABSENT, ABSENT, None)
        )
        confirmed = earlier
        if system:
            number, confirmed, held, assumed = system.number or None, *[system.digest] * 2, None
        # An edit to the leader must not move the number to another type's series.
        if (record := after or before) and (system or not number):
            kind = record.record_type.value
        ours = after.digest if after else ABSENT
        if kind:
            self._rows[record_id] = (kind, number, ours, confirmed, held, assumed)
        return int(earlier) if system else None

    def save(self) -> None:
        changed = [(*row, n) for n, row in self._rows.items() if row != self._stored.get(n)]
        bulk.update(SystemRecord, _COLUMNS, [row for row in changed if row[-1] in self._stored])
        fresh = [row for row in changed if row[-1] not in self._stored]
        bulk.insert(SystemRecord, (*_COLUMNS, "id"), fresh)
