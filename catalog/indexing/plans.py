"""Many indexes' sources arranged by tag, to draw keys and words from many records at once.

Indexing is most of the time that a load takes. So a field that several records share is read once,
and all the fields of one tag go through each step together. A test holds `KeyPlan` to
`Definition.keys`.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import chain, count

from catalog.indexing import tokens
from catalog.indexing.definitions import Definition, Source
from catalog.indexing.keys import Entry
from catalog.indexing.kinds import OCLC_WITNESSES, Kind
from records.description.keys import description_keys
from records.record import FIELD_MARK, Field, Flavour, Record, Tags
from records.selector import LEADER, Selector, tags_of

# MARC's numbered subfields hold links and codes, not words.
_WORDED_SUBFIELDS = "".join(sorted(set(map(chr, range(256))) - set("0123456789\x1f")))


class Fields:
    """The distinct fields of records of one format, numbered. A line is a tag and its text."""

    def __init__(self, records: Sequence[Record], only: Tags | None = None) -> None:
        numbers: dict[str, int] = defaultdict(count().__next__)
        lines = only.lines if only else lambda text: text.split(FIELD_MARK)[1:]
        self.records = records
        self._held = [list(map(numbers.__getitem__, lines(each.text))) for each in records]
        self._count = len(numbers)
        self._by_tag: dict[str, dict[int, str]] = defaultdict(dict)
        width = records[0].tag_width
        for number, line in enumerate(numbers):
            self._by_tag[line[:width]][number] = line

    def apply[T](
        self, draw: Callable[[str, list[str]], Iterable[T]], nothing: T
    ) -> Iterator[map[T]]:
        """For each record, what `draw` makes of its lines. It is given a tag's lines together."""
        made = [nothing] * self._count
        for tag, lines in self._by_tag.items():
            for number, result in zip(lines, draw(tag, list(lines.values())), strict=False):
                made[number] = result
        return (map(made.__getitem__, numbers) for numbers in self._held)


def _parts(selector: Selector, tag: str, lines: list[str]) -> Iterable[list[str]]:
    """The selected subfields of each field; or, if the selector cuts them, what is left."""
    if selector.is_whole and tag.isdigit() and not tag.startswith("00"):
        return map(selector.find_subfields, lines)
    texts = [line[len(tag) :] for line in lines]
    if selector.is_pica:
        texts = [text if selector.covers(Field(tag, text)) else "" for text in texts]
    if selector.is_whole:
        return [selector.parts(tag, text) for text in texts]
    return [[selector.value(tag, text)] for text in texts]


class KeyPlan:
    def __init__(self, indexes: Sequence[Definition], flavour: Flavour) -> None:
        self._derived = [index.id for index in indexes if index.kind is Kind.DERIVED]
        # Most sources need only the one field. The others have to see the whole record.
        self._by_field: dict[tuple[Selector, Kind], list[Definition]] = defaultdict(list)
        self._by_record: list[tuple[Definition, Source]] = []
        for index in (each for each in indexes if each.kind is not Kind.DERIVED):
            for source in index.sources[flavour]:
                first, *later = source.selectors
                if later or first.names(LEADER) or (index.kind is Kind.OCLC and first.names("001")):
                    self._by_record.append((index, source))
                else:
                    self._by_field[first, index.kind].append(index)
        self.tags = tags_of(selector for selector, _kind in self._by_field)
        read = [each for _index, source in self._by_record for each in source.selectors]
        self._record_tags = tags_of([*read, *map(Selector, OCLC_WITNESSES)])
        self._uses: dict[str, list[tuple[Selector, list[Definition]]]] = {}

    def entries(
        self, fields: Fields, describe: Callable[[Record], list[str]] = description_keys
    ) -> Iterator[list[Entry]]:
        """For each record, its index ids and keys, some of them more than once."""
        nothing: Iterable[Entry] = ()
        drawn = fields.apply(partial(self._draw, fields.records[0]), nothing)
        for record, own in zip(fields.records, drawn, strict=True):
            entries = list(chain.from_iterable(own))
            narrowed = record.narrowed(self._record_tags) if self._by_record else record
            for index, source in self._by_record:
                keying = index.keying
                for tag, text in source.texts(narrowed, per_subfield=keying.per_subfield):
                    if key := keying.key(text, tag, narrowed):
                        entries.append((index.id, key))
            for index_id in self._derived:
                entries += [(index_id, key) for key in describe(record)]
            yield entries

    def _draw(self, sample: Record, tag: str, lines: list[str]) -> Sequence[Iterable[Entry]]:
        """Each field's entries. Only the format of `sample` counts."""
        if tag not in self._uses:
            self._uses[tag] = [(s, of) for (s, _), of in self._by_field.items() if s.names(tag)]
        if not self._uses[tag]:
            return []
        found: list[list[Entry]] = [[] for _line in lines]
        known: dict[Kind, dict[str, str]] = defaultdict(dict)
        for selector, indexes in self._uses[tag]:
            keying, keys = indexes[0].keying, known[indexes[0].kind]
            parts = _parts(selector, tag, lines)
            if keying.per_subfield:
                taken = [(into, v) for into, vs in zip(found, parts, strict=True) for v in vs]
            else:
                taken = list(zip(found, map(" ".join, parts), strict=True))
            fresh = {value for _into, value in taken}.difference(keys)
            keys.update(zip(fresh, keying.keys(fresh, tag, sample), strict=True))
            for index in indexes:
                index_id = index.id
                for into, value in taken:
                    if key := keys[value]:
                        into.append((index_id, key))
        return found if len(self._uses[tag]) == 1 else list(map(dict.fromkeys, found))


class WordPlan:
    """An index's words come from its word sources or, if it has none, from its key sources."""

    def __init__(self, indexes: Sequence[Definition], flavour: Flavour) -> None:
        self._selectors = [
            (index, selector if index.kind is Kind.YEAR else _worded(selector))
            for index in indexes
            if index.has_words
            for source in index.word_sources.get(flavour) or index.sources[flavour]
            for selector in source.selectors
        ]
        self._uses: dict[str, list[tuple[Definition, Selector]]] = {}

    def texts(self, fields: Fields) -> Iterator[str]:
        """Each record's text for the inverted index."""
        return map(tokens.whole, fields.apply(partial(self._draw, fields.records[0]), ""))

    def _draw(self, sample: Record, tag: str, lines: list[str]) -> Iterable[str]:
        """Each field's words, once for every index that reads it."""
        if tag not in self._uses:
            self._uses[tag] = [use for use in self._selectors if use[1].names(tag)]
        columns = []
        known: dict[tuple[str, int, int, str], list[bytes]] = {}
        for index, selector in self._uses[tag]:
            values = map(" ".join, _parts(selector, tag, lines))
            if index.kind is Kind.YEAR:
                folded = tokens.folded(index.keying.keys(values, tag, sample))
            else:
                occurrence = selector.tag if selector.is_pica else ""
                part = (selector.subfields, selector.offset, selector.length, occurrence)
                folded = known[part] = known.get(part) or tokens.folded(values)
            columns.append(tokens.marked(folded, index.mark))
        return map("".join, zip(*columns, strict=True))


def _worded(selector: Selector) -> Selector:
    if selector.subfields or selector.is_pica or not selector.is_whole:
        return selector
    return Selector(selector.tag, _WORDED_SUBFIELDS)
