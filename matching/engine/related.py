"""Held records that are no match for an incoming record, but that a cataloguer should hear of."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from enum import Enum, auto

from catalog.indexing import kinds
from catalog.indexing.definitions import Definition
from catalog.indexing.indexes import Indexes, UnknownIndex
from catalog.indexing.keys import Entry, Keys
from matching.engine.retrieval import VERY_FEW
from records.description import standard_numbers
from records.description.description import Description
from records.links import link_key, own_links
from records.messages import Message
from records.record import Flavour, Record, RecordType


class Tie(Enum):
    LINK = auto()
    CITED = auto()
    """The incoming record names it as the same publication in another format."""
    CANCELLED_ISBN = auto()


Ties = Mapping[int, frozenset[Tie]]
"""By the number of the held record."""

# Where a record cites its other formats, and the indexes in which those are found.
_CITATIONS = {
    Flavour.MARC21: (
        ("776", "w", ("oclc", "oclc-cancelled", "other-control-number")),
        ("776", "w", ("qualified-control-number", "lccn")),
        ("776", "z", ("isbn",)),
        ("776", "x", ("issn",)),
    ),
    Flavour.UNIMARC: (("452", "y", ("isbn",)), ("452", "x", ("issn",))),
    Flavour.PICA: (("039I", "9", ("ppn",)),),
}


class Relations:
    def __init__(self, indexes: Indexes) -> None:
        """An index that the library has deleted is done without."""
        cited = {name for each in _CITATIONS.values() for *_place, names in each for name in names}
        self.indexes: dict[str, Definition] = {}
        for name in ("url", "url-behind-proxy", "isbn-cancelled", *sorted(cited)):
            with suppress(UnknownIndex):
                self.indexes[name] = indexes.find(name, RecordType.BIBLIO)

    def find(self, table: Keys, records: Sequence[Description]) -> list[Ties]:
        """One query for all. A link that many records share is a home page, and ties none."""
        leads = [list(self.leads(record)) for record in records]
        entries = {entry for each in leads for entry, _tie in each}
        holders = table.holders(entries, VERY_FEW + 1, newest_first=True)
        found: list[Ties] = []
        for each in leads:
            ties: dict[int, frozenset[Tie]] = {}
            for entry, tie in each:
                ids = holders.get(entry, ())
                for record_id in ids if len(ids) <= VERY_FEW else ():
                    ties[record_id] = ties.get(record_id, frozenset()) | {tie}
            found.append(ties)
        return found

    def leads(self, description: Description) -> Iterator[tuple[Entry, Tie]]:
        record = description.described
        for address in map(link_key, own_links(record)):
            yield from self._in(("url", "url-behind-proxy"), kinds.shorten(address), Tie.LINK)
        for tag, code, names in _CITATIONS[record.flavour]:
            for value in record.values(tag, code):
                for index in filter(None, map(self.indexes.get, names)):
                    if key := _cited_key(index, value, record):
                        yield (index.id, key), Tie.CITED
        isbns, *_others = standard_numbers.standard(description)
        for keys, name in ((isbns.current, "isbn-cancelled"), (isbns.former, "isbn")):
            for key in keys:
                yield from self._in((name,), key, Tie.CANCELLED_ISBN)

    def _in(self, names: Sequence[str], key: str, tie: Tie) -> Iterator[tuple[Entry, Tie]]:
        return (((self.indexes[name].id, key), tie) for name in names if name in self.indexes)


def _cited_key(index: Definition, value: str, record: Record) -> str:
    if index.kind is kinds.Kind.LCCN and not value.strip().upper().startswith("(DLC)"):
        return ""
    return index.keying.key(value, "", record)


def why(ties: frozenset[Tie]) -> str:
    if {Tie.LINK, Tie.CITED} <= ties:
        return Message("We hold this link, on the record that this one names as its other format.")
    if Tie.LINK in ties:
        return Message("We hold this link on another record.")
    if Tie.CITED in ties:
        return Message("We hold the record that this one names as its other format.")
    return Message(
        "A record has this one's ISBN, which one of them gives as cancelled or another format's."
    )
