from collections.abc import Mapping
from dataclasses import dataclass, field

from catalog.models import LibrarySystem
from records.record import Field, Record, RecordType


@dataclass(frozen=True, slots=True)
class Arrival:
    """The library system's record with its items, or None if the system has deleted it.

    After a write to the system, `record_id` says which of ours it is, `accepted` is our version
    whose description the system took, and `accepted_items` are ours by its item numbers.
    """

    record_type: RecordType
    number: str
    record: Record | None
    record_id: int | None = None
    accepted: Record | None = None
    accepted_items: Mapping[str, Field] = field(default_factory=dict)
    position: int | None = None
    numbered: bool = False
    """The number was read from the record itself."""

    @classmethod
    def of(cls, record: Record, system: LibrarySystem, position: int | None = None) -> Arrival:
        """Under the number that the record carries."""
        return cls(record.record_type, system.number_in(record), record, position=position)

    @property
    def key(self) -> tuple[str, str]:
        return str(self.record_type), self.number


@dataclass(frozen=True, slots=True)
class Followed:
    """`outcome` is one of COUNTS. `record_id` is None for a deletion of what we never had."""

    arrival: Arrival
    record_id: int | None
    outcome: str
    notes: tuple[str, ...] = ()

    @property
    def conflict(self) -> bool:
        return self.outcome == "conflicts"


COUNTS = ("added", "replaced", "unchanged", "removed", "conflicts")
