"""Index definitions as values, and the keys they draw from a record."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache

from catalog.indexing import tokens
from catalog.indexing.kinds import KEYINGS, Keying, Kind
from records.description.keys import description_keys
from records.messages import Message
from records.record import Flavour, Record, RecordType
from records.selector import Selector, SelectorError

EVERYWHERE = "keyword"
"""The index that bare words are looked for in."""


@dataclass(frozen=True, slots=True)
class Source:
    """Where keys come from: one selector, or several joined (`003+001`), all required."""

    selectors: tuple[Selector, ...]

    def __str__(self) -> str:
        return "+".join(map(str, self.selectors))

    def texts(self, record: Record, *, per_subfield: bool) -> list[tuple[str, str]]:
        """Each value, with the tag it came from."""
        first = self.selectors[0]
        if first.is_one_tag and not record.texts(first.tag):
            return []
        fields = first.fields(record)
        if not fields:
            return []
        if len(self.selectors) > 1:
            # Parts of one field stay together; different fields pair up by repeat.
            columns = [
                [each.value(*field) for field in fields]
                if each.tag == first.tag
                else each.values(record)
                for each in self.selectors
            ]
            rows = zip(*columns, strict=False)
            return [(fields[0][0], " ".join(row)) for row in rows if all(map(str.strip, row))]
        if per_subfield and first.is_whole:
            return [(tag, part) for tag, text in fields for part in first.parts(tag, text)]
        return [(tag, first.value(tag, text)) for tag, text in fields]


def split_list(text: str) -> list[str]:
    """The items of a list typed with spaces, commas or line breaks, quoted or not."""
    return re.findall(r"""[^\s,;'"]+""", text)


@lru_cache(maxsize=1024)
def parse_sources(text: str, flavour: Flavour) -> tuple[Source, ...]:
    sources = tuple(
        Source(tuple(map(Selector.parse, item.split("+")))) for item in split_list(text)
    )
    for source in sources:
        if any(part.is_pica != (flavour is Flavour.PICA) for part in source.selectors):
            raise SelectorError(
                Message(
                    "“%(source)s” is not a %(format)s field.", source=source, format=flavour.label
                )
            )
    return sources


@dataclass(frozen=True, slots=True)
class Definition:
    """One index, detached from the database."""

    id: int
    name: str
    label: str
    aliases: tuple[str, ...]
    record_type: RecordType
    kind: Kind
    sources: Mapping[Flavour, tuple[Source, ...]]
    revision: int = 0
    ready: bool = True
    description: str = ""
    word_sources: Mapping[Flavour, tuple[Source, ...]] = field(default_factory=dict)

    @property
    def has_keys(self) -> bool:
        return any(self.sources.values())

    @property
    def tags(self) -> str:
        """The fields that give its keys, in MARC 21 or else in the first format that has any."""
        first = next(filter(None, (self.sources.get(each) for each in Flavour)), ())
        return " ".join(map(str, first))

    @property
    def selectors(self) -> list[Selector]:
        """Those of its keys, in every format."""
        return [each for own in self.sources.values() for part in own for each in part.selectors]

    @property
    def has_words(self) -> bool:
        """The other kinds are searched by their keys."""
        return self.kind in (Kind.TEXT, Kind.HEADING, Kind.YEAR)

    @property
    def mark(self) -> str:
        """What its words begin with in the inverted index."""
        return tokens.prefix(self.id, everywhere=self.name == EVERYWHERE)

    @property
    def keying(self) -> Keying:
        return KEYINGS[self.kind]

    def keys(self, record: Record) -> list[str]:
        """The record's distinct keys in this index, in order of source."""
        if self.kind is Kind.DERIVED:
            return description_keys(record)
        keying = KEYINGS[self.kind]
        keys: list[str] = []
        for source in self.sources[record.flavour]:
            for tag, text in source.texts(record, per_subfield=keying.per_subfield):
                key = keying.key(text, tag, record)
                if key and key not in keys:
                    keys.append(key)
        return keys
