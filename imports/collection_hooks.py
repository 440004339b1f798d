"""What a batch needs from the package that keeps vendor collections, which it may not import."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from core.registry import Registry
from imports.models import Batch, Reason, StagedRecord
from records.record import Field, Record


@dataclass(frozen=True, slots=True)
class Update:
    """What a vendor's record makes of ours, before items. `items_from` has those that are new.

    `poorer` is None where the usual guard is to judge.
    """

    record: Record
    items_from: Record
    objection: Reason | None = None
    poorer: tuple[str, ...] | None = None


@dataclass(frozen=True, slots=True)
class Found:
    """`record_id` is set for a member. `gone` marks one whose record has been removed."""

    key: str
    record_id: int | None = None
    digest: int = 0
    control_number: str = ""
    gone: bool = False


class Unchanged(NamedTuple):
    """A member that has come just as last time, with its record and how that is listed."""

    key: str
    record_id: int
    digest: int
    control_number: str
    title: str
    author: str
    year: str


class Members(Protocol):
    """For a chunk of a batch's rows, from one reading."""

    def has(self, row: StagedRecord) -> bool:
        """Whether the row's target is its member's record."""

    def is_unchanged(self, row: StagedRecord) -> bool:
        """Whether the vendor sent the very same last time."""

    def objection(self, row: StagedRecord) -> Reason | None:
        """Why the vendor's number is not enough to act on."""

    def update(self, row: StagedRecord, existing: Record, incoming: Record, keep: bool) -> Update:
        """With `keep`, only links and numbers are taken."""

    def goes(self, row: StagedRecord, existing: Record) -> bool:
        """Whether withdrawing the member takes its record too."""

    def without(self, row: StagedRecord, existing: Record) -> Record:
        """The record without the member's links and number."""

    def note(self, row: StagedRecord, existing: Record | None, result: Record | None) -> None:
        """Commit has settled the row. Call it once the row has its `record_id`."""

    def save(self) -> None: ...


class Collections(Protocol):
    def name_of(self, given: str) -> str:
        """The collection's own spelling of its name. It is made if need be."""

    def find(self, batch: Batch, staged: Sequence[StagedRecord]) -> list[Found]:
        """A row's `member` is tried if its own numbers find nothing."""

    def renumbered(self, batch: Batch) -> dict[int, str]:
        """By position, the keys of the members that matched rows seem to take the place of."""

    def sources(self, batch: Batch) -> dict[int, int]:
        """The members' ids, by the fingerprint of the bytes that each last came as."""

    def recall(self, batch: Batch, recalled: Sequence[tuple[int, int]]) -> int:
        """Stage these members at these positions. Returns how many were still there."""

    def unchanged(self, batch: Batch, digests: Collection[int]) -> dict[int, Unchanged]:
        """The members that were last sent with these digests."""

    def members(self, batch: Batch, staged: Sequence[StagedRecord]) -> Members: ...

    def size(self, batch: Batch) -> int:
        """How many members the batch's collection has."""

    def absent(self, batch: Batch, most: int) -> Iterator[list[tuple[str, Record]]]:
        """The members that no row names, by key and as last sent, so many at a time."""

    def undo(self, batch: Batch, positions: Collection[int] | None) -> list[int]:
        """Put these rows' members back, or all whose change to the catalogue is undone.

        Returns the positions that a later batch is in the way of.
        """

    def discarded(self, batch: Batch, person: str) -> None:
        """The batch will never be imported. Raises `Refusal` if a feed is still at work on it."""

    def origins(self, record_id: int, record: Record) -> Mapping[Field, str]:
        """The collections that each field came from. Empty if the record is in none."""


COLLECTIONS: Registry[Collections] = Registry("collection_link")


def collections() -> Collections:
    return COLLECTIONS["feeds"]
