"""Index definitions as values, and the keys they draw from a record."""

import difflib
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from catalog.indexing import tokens
from catalog.indexing.keys import Entry
from catalog.indexing.kinds import KEYINGS, Keying, Kind
from catalog.indexing.plans import Fields, KeyPlan, WordPlan
from records.description.keys import SharedKeys, description_keys
from records.messages import Message, joined
from records.record import Flavour, Record, RecordType
from records.selector import Selector, SelectorError

EVERYWHERE = "keyword"
"""The index that bare words are looked for in."""

_Sort = tuple[RecordType, Flavour]


class UnknownIndex(LookupError):
    nearest = ""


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


class Indexes:
    """A set of definitions, found by name or by any of Koha's spellings."""

    def __init__(self, definitions: Iterable[Definition]) -> None:
        self._all = list(definitions)
        self._by_name = {
            (index.record_type, alias): index for index in self._all for alias in index.aliases
        } | {(index.record_type, index.name): index for index in self._all}
        self._key_plans: dict[_Sort, KeyPlan] = {}
        self._word_plans: dict[_Sort, WordPlan] = {}
        self.fingerprint = [(index.id, index.revision, index.mark) for index in self._all]

    def __iter__(self) -> Iterator[Definition]:
        return iter(self._all)

    def of_type(self, record_type: RecordType) -> list[Definition]:
        return [index for index in self._all if index.record_type is record_type]

    def find(self, name: str, record_type: RecordType) -> Definition:
        """Zebra qualifiers after a comma (`isbn,phr`) say nothing here: keys are always whole."""
        plain = name.partition(",")[0].strip().casefold()
        if index := self._by_name.get((record_type, plain)):
            return index
        known = [alias for kind, alias in self._by_name if kind is record_type]
        message: str = Message("There is no index named “%(name)s”.", name=name)
        error = UnknownIndex(message)
        if nearest := difflib.get_close_matches(plain, known, n=1):
            hint = Message("Did you mean “%(name)s”?", name=nearest[0])
            error = UnknownIndex(joined([message, hint]))
            error.nearest = nearest[0]
        raise error

    def entries(self, records: Sequence[Record], *, versions: bool = False) -> list[list[Entry]]:
        """For each record, every index id and key under which it is found, perhaps repeated.

        With `versions`, it pays to look for records that have the same description.
        """

        def draw(sort: _Sort, alike: list[Record]) -> Iterator[list[Entry]]:
            plan = self._keys(sort)
            return plan.entries(
                Fields(alike, plan.tags), SharedKeys() if versions else description_keys
            )

        return _by_sort(records, draw)

    def words(self, records: Sequence[Record]) -> list[str]:
        """Each record's text for the inverted index."""
        return _by_sort(records, lambda sort, alike: self._words(sort).texts(Fields(alike)))

    def entries_and_words(self, records: Sequence[Record]) -> list[tuple[list[Entry], str]]:
        def draw(sort: _Sort, alike: list[Record]) -> Iterator[tuple[list[Entry], str]]:
            both = Fields(alike)
            return zip(self._keys(sort).entries(both), self._words(sort).texts(both), strict=True)

        return _by_sort(records, draw)

    def _keys(self, sort: _Sort) -> KeyPlan:
        if sort not in self._key_plans:
            self._key_plans[sort] = KeyPlan(self.of_type(sort[0]), sort[1])
        return self._key_plans[sort]

    def _words(self, sort: _Sort) -> WordPlan:
        if sort not in self._word_plans:
            self._word_plans[sort] = WordPlan(self.of_type(sort[0]), sort[1])
        return self._word_plans[sort]


def _by_sort[T](
    records: Sequence[Record], work: Callable[[_Sort, list[Record]], Iterator[T]]
) -> list[T]:
    """Have the records of each type and format worked on together, and keep their order."""
    sorts = [(record.record_type, record.flavour) for record in records]
    results = {
        sort: work(sort, [r for r, own in zip(records, sorts, strict=True) if own == sort])
        for sort in set(sorts)
    }
    return [next(results[sort]) for sort in sorts]
