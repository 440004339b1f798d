"""Many indexes' sources arranged by tag, so that each field is found and split only once.

Indexing is most of the time that a load takes. A test holds `KeyPlan` to `Definition.keys`.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from catalog import tokens
from catalog.keys import Entry
from catalog.kinds import Keying, Kind
from records.description.keys import description_tags
from records.record import SUBFIELD_MARK, Field, Flavour, Record
from records.selector import LEADER, Selector

if TYPE_CHECKING:
    from catalog.indexes import Definition, Source

Finder = Callable[[str], list[str]]
MOST_SUBPLANS = 500


def _finder(tag: str, codes: str, otherwise: str = f"^{SUBFIELD_MARK}") -> Finder:
    """Gives the chosen subfields of a field's text, or the whole of a control field."""
    subfields = re.compile(f"{SUBFIELD_MARK}[{codes or otherwise}]([^{SUBFIELD_MARK}]*)").findall
    if tag.isdigit() and not tag.startswith("00"):
        return subfields
    return lambda text: subfields(text) if SUBFIELD_MARK in text else [text]


class KeyPlan:
    def __init__(self, indexes: Sequence[Definition], flavour: Flavour) -> None:
        self._indexes, self._flavour = indexes, flavour
        self._by_tag: dict[str, list[tuple[Finder, Keying, list[int]]]] = {}
        self._others: list[tuple[int, Source, Keying]] = []
        self._derived = [index for index in indexes if index.kind is Kind.DERIVED]
        self._affected: dict[str, frozenset[int]] = {}
        self._subplans: dict[frozenset[int], KeyPlan] = {}
        shared: dict[tuple[str, str, Kind], list[int]] = {}
        for index in (each for each in indexes if each.kind is not Kind.DERIVED):
            for source in index.sources[flavour]:
                first, *later = source.selectors
                if first.is_one_tag and first.is_whole and first.tag.isdigit() and not later:
                    ids = shared.setdefault((first.tag, first.subfields, index.kind), [])
                    if not ids:
                        use = (_finder(first.tag, first.subfields), index.keying, ids)
                        self._by_tag.setdefault(first.tag, []).append(use)
                    ids.append(index.id)
                else:
                    self._others.append((index.id, source, index.keying))

    def entries(self, record: Record) -> set[Entry]:
        entries = set()
        many = len(self._by_tag) > 8
        for tag in self._by_tag.keys() & record.by_tag.keys() if many else self._by_tag:
            for text in record.texts(tag):
                for find, keying, ids in self._by_tag[tag]:
                    values = find(text)
                    if len(values) > 1 and not keying.per_subfield:
                        values = [" ".join(values)]
                    for value in values:
                        if key := keying.key(value, tag, record):
                            for index_id in ids:
                                entries.add((index_id, key))
        for index_id, source, keying in self._others:
            for tag, text in source.texts(record, per_subfield=keying.per_subfield):
                if key := keying.key(text, tag, record):
                    entries.add((index_id, key))
        for index in self._derived:
            entries.update([(index.id, key) for key in index.keys(record)])
        return entries

    def affected_by(self, was: Record, now: Record) -> KeyPlan:
        """The part of the plan that reads a tag in which the two differ."""
        old, new = was.by_tag, now.by_tag
        changed = [tag for tag in old.keys() | new.keys() if old.get(tag) != new.get(tag)]
        if was.leader != now.leader:
            changed.append(LEADER)
        ids = frozenset().union(*map(self._reading, changed))
        if ids not in self._subplans:
            if len(self._subplans) > MOST_SUBPLANS:
                self._subplans.clear()
            reading = [index for index in self._indexes if index.id in ids]
            self._subplans[ids] = KeyPlan(reading, self._flavour)
        return self._subplans[ids]

    def _reading(self, tag: str) -> frozenset[int]:
        if tag not in self._affected:
            self._affected[tag] = frozenset(i.id for i in self._indexes if self._reads(i, tag))
        return self._affected[tag]

    def _reads(self, index: Definition, tag: str) -> bool:
        if index.kind is Kind.DERIVED:
            return tag == LEADER or tag in description_tags(self._flavour)
        # Whether a bare 001 is OCLC's depends on two other fields.
        if index.kind is Kind.OCLC and tag in ("003", "035"):
            return True
        selectors = (each for source in index.sources[self._flavour] for each in source.selectors)
        return any(each.names(tag) for each in selectors)


class WordPlan:
    """An index's words come from its word sources or, if it has none, from its key sources."""

    def __init__(self, indexes: Sequence[Definition], flavour: Flavour) -> None:
        self._flavour = flavour
        worded = [index for index in indexes if index.has_words]
        self._marks = [index.mark for index in worded]
        self._years = [(n, index) for n, index in enumerate(worded) if index.kind is Kind.YEAR]
        self._selectors = [
            (n, selector)
            for n, index in enumerate(worded)
            if index.kind is not Kind.YEAR
            for source in index.word_sources.get(flavour) or index.sources[flavour]
            for selector in source.selectors
        ]
        self._by_tag: dict[str, list[tuple[int, Finder]]] = {}

    def text(self, record: Record) -> str:
        fields: list[list[str]] = [[] for _mark in self._marks]
        for tag, texts in record.by_tag.items():
            uses = self._by_tag.get(tag)
            for n, find in self._uses(tag) if uses is None else uses:
                for text in texts:
                    if values := find(text):
                        fields[n].append(" ".join(values))
        for n, index in self._years:
            fields[n] = index.keys(record)
        text = tokens.joined(fields, self._marks)
        if len(text) > tokens.LONGEST_TEXT:
            return text[: tokens.LONGEST_TEXT].rpartition(" ")[0] + " _"
        return text

    def _uses(self, tag: str) -> list[tuple[int, Finder]]:
        uses = [(n, self._find(each, tag)) for n, each in self._selectors if each.names(tag)]
        self._by_tag[tag] = uses
        return uses

    def _find(self, selector: Selector, tag: str) -> Finder:
        if selector.is_pica or not selector.is_whole:
            return lambda text: (
                [selector.value(tag, text)] if selector.covers(Field(tag, text)) else []
            )
        # MARC's numbered subfields hold links and codes, not words.
        return _finder(tag, selector.subfields, otherwise=f"^{SUBFIELD_MARK}0-9")
