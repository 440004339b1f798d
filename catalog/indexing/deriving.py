"""What is stored about a record besides its text, worked out with no database.

Being pure, it can run on a second core while the first is storing the chunk before.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from catalog.indexing.indexes import Indexes
from catalog.indexing.keys import Entry, Packer
from core.db.bulk import Row
from records.description.keys import SharedKeys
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
        for (number, _was, now), (old, new, text) in zip(
            piece, _drawn(indexes, piece), strict=True
        ):
            gone.add(number, old - new)
            fresh.add(number, new - old if old else new)
            words += [text] if now else []
    listings = [listing(now) for _number, _was, now in steps if now]
    return Derivation(listings, words, gone.text(), fresh.text())


def _drawn(indexes: Indexes, steps: Sequence[Step]) -> Iterator[tuple[set[Entry], set[Entry], str]]:
    """Each step's old entries, new entries and words. What two versions share is read once."""
    before = [was for _number, was, _now in steps if was]
    after = [now for _number, _was, now in steps if now]
    if before:
        entries = indexes.entries([*before, *after], describe=SharedKeys())
        olds = iter(entries)
        news = zip(entries[len(before) :], indexes.words(after), strict=True)
    else:
        olds, news = iter([]), iter(indexes.entries_and_words(after))  # type: ignore[assignment]
    for _number, was, now in steps:
        new, text = next(news) if now else ([], "")
        yield set(next(olds)) if was else set(), set(new), text


def listing(record: Record) -> tuple[Row, Row]:
    """The values of DERIVED_COLUMNS, and those that the record is sorted by."""
    summary = summarise(record)
    shown = (record.control_number, summary.title, summary.author, summary.year)
    kinds = (record.record_type.value, record.flavour.value)
    return (*kinds, *map(storable, shown)), tuple(filing(record, summary))


def storable(text: str) -> str:
    """PostgreSQL text cannot hold a NUL. The record itself is stored as bytes and keeps it."""
    return text.replace("\0", "")
