"""Everything that is stored about a record besides its text, worked out with no database.

Being pure, it can run on a second core while the first is storing the chunk before.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from catalog import keys
from catalog.bulk import Row
from catalog.indexes import Indexes
from records.filing import filing
from records.record import Record
from records.summary import summarise

DERIVED_COLUMNS = ("record_type", "flavour", "control_number", "title", "author", "year")


@dataclass(frozen=True, slots=True)
class Derivation:
    """Rows are in the order of the records that remain. Keys are as `keys.packed` makes them."""

    shown: list[Row] = field(default_factory=list)
    filings: list[Row] = field(default_factory=list)
    words: list[str] = field(default_factory=list)
    gone: str = ""
    fresh: str = ""


Step = tuple[int, Record | None, Record | None]
"""A record's number, what it was and what it becomes."""


def derive(indexes: Indexes, steps: Sequence[Step]) -> Derivation:
    """Old keys are worked out again from the old text, which spares the table a second index."""
    made = Derivation()
    gone: list[str] = []
    fresh: list[str] = []
    for number, was, now in steps:
        lost, gained = indexes.difference(was, now)
        gone += keys.entries_of(number, lost)
        fresh += keys.entries_of(number, gained)
        if now:
            shown, filed = listing(now)
            made.shown.append(shown)
            made.filings.append(filed)
            made.words.append(indexes.words(now))
    return replace(made, gone=keys.packed(gone), fresh=keys.packed(fresh))


def listing(record: Record) -> tuple[Row, Row]:
    """The values of DERIVED_COLUMNS, and those that the record is sorted by."""
    summary = summarise(record)
    shown = (record.control_number, summary.title, summary.author, summary.year)
    kinds = (record.record_type.value, record.flavour.value)
    return (*kinds, *map(storable, shown)), tuple(filing(record, summary))


def storable(text: str) -> str:
    """PostgreSQL text cannot hold a NUL. The record itself is stored as bytes and keeps it."""
    return text.replace("\0", "")
