"""What is stored about a record besides its text, worked out with no database.

Being pure, it can run on a second core while the first is storing the chunk before.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from catalog.indexing.definitions import Indexes
from catalog.indexing.keys import Entry, Packer
from core.db.bulk import Row
from records.filing import filing
from records.record import Record
from records.summary import summarise

DERIVED_COLUMNS = ("record_type", "flavour", "control_number", "title", "author", "year")
# Enough records to share many fields, and few enough to keep the memory small.
AT_ONCE = 500


@dataclass(frozen=True, slots=True)
class Derivation:
    """Lists are in the order of the records that remain. Keys are as `keys.packed` makes them."""

    listings: list[tuple[Row, Row]]
    words: list[str]
    gone: str
    fresh: str


Step = tuple[int, Record | None, Record | None]
"""A record's number, what it was and what it becomes."""


def derive(indexes: Indexes, steps: Sequence[Step]) -> Derivation:
    """Old keys are worked out again from the old text, which spares the table a second index."""
    words: list[str] = []
    gone, fresh = Packer(), Packer()
    for start in range(0, len(steps), AT_ONCE):
        piece = steps[start : start + AT_ONCE]
        before = iter(indexes.entries([was for _number, was, _now in piece if was]))
        after = iter(indexes.entries_and_words([now for _number, _was, now in piece if now]))
        for number, was, now in piece:
            new: set[Entry] = set()
            if now:
                entries, text = next(after)
                new.update(entries)
                words.append(text)
            if was:
                old = set(next(before))
                gone.add(number, old - new)
                new -= old
            fresh.add(number, new)
    listings = [listing(now) for _number, _was, now in steps if now]
    return Derivation(listings, words, gone.text(), fresh.text())


def listing(record: Record) -> tuple[Row, Row]:
    """The values of DERIVED_COLUMNS, and those that the record is sorted by."""
    summary = summarise(record)
    shown = (record.control_number, summary.title, summary.author, summary.year)
    kinds = (record.record_type.value, record.flavour.value)
    return (*kinds, *map(storable, shown)), tuple(filing(record, summary))


def storable(text: str) -> str:
    """PostgreSQL text cannot hold a NUL. The record itself is stored as bytes and keeps it."""
    return text.replace("\0", "")
