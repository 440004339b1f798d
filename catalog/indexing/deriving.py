"""What is stored about a record besides its text, worked out with no database.

Being pure, it can run on a second core while the first is storing the chunk before.
"""

import pickle
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import Self

from catalog.indexing.definitions import Indexes
from catalog.indexing.keys import Entry, Packer
from core.db.bulk import Row
from core.processes import NoAnswer, SecondProcess
from records.filing import filing
from records.record import Record
from records.summary import summarise

DERIVED_COLUMNS = ("record_type", "flavour", "control_number", "title", "author", "year")
# Enough records to share many fields, and few enough to keep the memory small.
AT_ONCE = 500
# Fewer records than this are not worth sending to another process.
WORTHWHILE = 50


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
        entries = indexes.entries([*before, *after], versions=True)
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


class Deriver:
    """Derives in a second process: give it one piece with `start` and collect it with `result`.

    If there is no such process, or it dies, the work is simply done here.
    """

    def __init__(self, process: SecondProcess) -> None:
        self._process = process
        self._work: tuple[Indexes, Sequence[Step]] = (Indexes([]), [])
        self._sent = False
        self._fingerprint: object = None
        self._definitions = b""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_error: object) -> None:
        """The job may go on, and the process's memory is of no more use to it."""
        self._process.stop()

    def start(self, indexes: Indexes, steps: Sequence[Step]) -> None:
        self._work = (indexes, steps)
        self._sent = len(steps) >= WORTHWHILE and self._process.pid is not None
        if not self._sent:
            return
        if indexes.fingerprint != self._fingerprint:
            self._fingerprint, self._definitions = indexes.fingerprint, pickle.dumps(list(indexes))
        packed = [(n, was and was.pack(), now and now.pack()) for n, was, now in steps]
        self._process.submit(_derive_packed, self._definitions, packed)

    def result(self) -> Derivation:
        if self._sent:
            with suppress(NoAnswer):
                derivation: Derivation = self._process.result()
                return derivation
        return derive(*self._work)


def _derive_packed(
    definitions: bytes, packed: Sequence[tuple[int, bytes | None, bytes | None]]
) -> Derivation:
    steps = [(n, _unpacked(was), _unpacked(now)) for n, was, now in packed]
    return derive(_indexes(definitions), steps)


def _unpacked(data: bytes | None) -> Record | None:
    return None if data is None else Record.unpack(data)


@lru_cache(maxsize=1)
def _indexes(definitions: bytes) -> Indexes:
    """Kept from one piece to the next, for the plans that it has made."""
    return Indexes(pickle.loads(definitions))
