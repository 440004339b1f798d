"""Index definitions as values, and the keys they draw from a record."""

from __future__ import annotations

import difflib
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from django.utils.translation import gettext as _

from catalog.kinds import KEYINGS, Keying, Kind
from records.description.keys import description_keys
from records.record import SUBFIELD_MARK, Flavour, Record, RecordType
from records.selector import Selector, SelectorError


class UnknownIndex(LookupError):
    pass


@dataclass(frozen=True, slots=True)
class Source:
    """Where keys come from: one selector, or several joined (`003+001`), all required."""

    selectors: tuple[Selector, ...]

    def __str__(self) -> str:
        return "+".join(map(str, self.selectors))

    def texts(self, record: Record, *, per_subfield: bool) -> list[tuple[str, str]]:
        """Each value, with the tag it came from."""
        first = self.selectors[0]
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


def parse_sources(text: str, flavour: Flavour) -> tuple[Source, ...]:
    sources = tuple(
        Source(tuple(map(Selector.parse, item.split("+")))) for item in split_list(text)
    )
    for source in sources:
        if any(part.is_pica != (flavour is Flavour.PICA) for part in source.selectors):
            raise SelectorError(f"“{source}” is not a {flavour.label} field.")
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
        self._plans: dict[tuple[RecordType, Flavour], _Plan] = {}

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
        message = _("There is no index named “%(name)s”.") % {"name": name}
        if nearest := difflib.get_close_matches(plain, known, n=1):
            message += " " + _("Did you mean “%(name)s”?") % {"name": nearest[0]}
        raise UnknownIndex(message)

    def entries(self, record: Record) -> set[tuple[int, str]]:
        """Every index id and key under which the record is found."""
        sort = (record.record_type, record.flavour)
        if sort not in self._plans:
            self._plans[sort] = _Plan(self.of_type(sort[0]), record.flavour)
        return self._plans[sort].entries(record)


class _Plan:
    """The sources of many indexes, arranged so that each field is found and split only once.

    It gives exactly the keys of `Definition.keys`, which a test holds it to.
    """

    def __init__(self, indexes: list[Definition], flavour: Flavour) -> None:
        self._by_tag: dict[str, list[tuple[int, str, Keying]]] = {}
        self._others: list[tuple[int, Source, Keying]] = []
        self._derived = [index for index in indexes if index.kind is Kind.DERIVED]
        for index in indexes:
            for source in index.sources[flavour] if index not in self._derived else ():
                first, *later = source.selectors
                if first.is_one_tag and first.is_whole and first.tag.isdigit() and not later:
                    uses = self._by_tag.setdefault(first.tag, [])
                    uses.append((index.id, first.subfields, index.keying))
                else:
                    self._others.append((index.id, source, index.keying))

    def entries(self, record: Record) -> set[tuple[int, str]]:
        entries = set()
        many = len(self._by_tag) > 6
        for tag in self._by_tag.keys() & record.by_tag.keys() if many else self._by_tag:
            for text in record.texts(tag):
                head, *parts = text.split(SUBFIELD_MARK)
                for index_id, codes, keying in self._by_tag[tag]:
                    if parts:
                        values = [p[1:] for p in parts if p and (not codes or p[0] in codes)]
                    else:
                        values = [head] if tag.startswith("00") else []
                    if len(values) > 1 and not keying.per_subfield:
                        values = [" ".join(values)]
                    for value in values:
                        if key := keying.key(value, tag, record):
                            entries.add((index_id, key))
        for index_id, source, keying in self._others:
            for tag, text in source.texts(record, per_subfield=keying.per_subfield):
                if key := keying.key(text, tag, record):
                    entries.add((index_id, key))
        for index in self._derived:
            entries.update([(index.id, key) for key in index.keys(record)])
        return entries
