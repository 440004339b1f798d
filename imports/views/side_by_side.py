"""Records side by side in brief, with the difference that raised the doubt marked."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from django.utils.text import Truncator, capfirst
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from matching.engine.evidence import Verdict
from records.description.outline import Area, outline
from records.diff import Span, mark_words
from records.folding import fold
from records.items.fields import count_items, has_items, written_barcodes
from records.record import Record, RecordType

ROOM = 250
"""About how many characters fill two lines of all the columns together."""
LEAST = 30
"""What is left, at least, of a shortened run of words."""
MOST_DOUBTS = 3
_ALWAYS = (Area.HEADING, Area.TITLE, Area.NUMBERS)
_ELEMENTS = {
    Area.TITLE: "title full-title title-wording title-numbers part variant responsibility "
    "contributors",
    Area.HEADING: "title full-title title-wording life-dates meeting",
    Area.NAMES: "author",
    Area.EDITION: "edition",
    Area.IMPRINT: "date publisher place",
    Area.EXTENT: "extent preliminaries volumes size discs running-time",
    Area.SERIES: "series series-number host host-pages",
    Area.NUMBERS: "identifier document-number oclc-number product-number publisher-number",
}


@dataclass(frozen=True, slots=True)
class Row:
    """A cell for each record. `doubts` say why the row decides the case, if it does."""

    label: str
    cells: list[tuple[Span, ...]]
    doubts: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class _Doubt:
    element: str
    label: str
    ours: str
    incoming: str


def against(ours: Record, incoming: Record, doubted: Verdict | None) -> list[Row]:
    """Two columns. A difference that the brief form does not show gets a row of its own."""
    areas = _areas([ours, incoming])
    doubts = list(_doubts(doubted))[:MOST_DOUBTS] if doubted else []
    flags: dict[Area, list[str]] = {}
    own: dict[tuple[str, str], list[str]] = {}
    for doubt in doubts:
        if area := next((each for each in areas if _shows(each, areas[each], doubt)), None):
            flags.setdefault(area, []).append(_("Differs in %(what)s") % {"what": doubt.label})
        else:
            own.setdefault((doubt.ours, doubt.incoming), []).append(doubt.label)
    if doubted and not doubts:
        flags[Area.NUMBERS] = [_("Too little in common")]
    rows = [
        _row(capfirst(labels[0]) or "", values, [_("Differs")]) for values, labels in own.items()
    ]
    rows += [
        _row(area.label, texts, flags.get(area, [])[:1], area) for area, texts in areas.items()
    ]
    return [*rows, *_items([ours, incoming])]


def among(candidates: Sequence[Record], incoming: Record) -> list[Row]:
    """A column for each of the tied candidates, marked where they differ, then the incoming one."""
    rows = []
    for area, (*ours, theirs) in _areas([*candidates, incoming]).items():
        differ = len({fold(text) for text in ours}) > 1
        room = ROOM // (len(ours) + 1)
        whole = differ or area is Area.IMPRINT
        cells = [_cell(mark_words(text, ours), room, to_its_end=whole) for text in ours]
        cells.append(_cell(_plain(theirs), room, to_its_end=whole))
        rows.append(Row(area.label, cells, (_("Candidates differ"),) if differ else ()))
    sizes = [_plain(_size(each, candidates)) for each in candidates] + [_plain(_size(incoming, []))]
    copies = len({tuple(each.fields) for each in candidates}) == 1
    said = _("Candidates are identical") if copies else _("Candidates differ")
    rows.append(Row(_("Record"), sizes, () if any(row.doubts for row in rows) else (said,)))
    return [*rows, *_items([*candidates, incoming])]


def _size(record: Record, candidates: Sequence[Record]) -> str:
    """Its control number, how full it is, and the tags that no other candidate has."""
    count = len(record.fields)
    parts = [
        record.control_number.strip(),
        ngettext("%(count)d field", "%(count)d fields", count) % {"count": count},
    ]
    elsewhere = {field.tag for each in candidates if each is not record for field in each.fields}
    if candidates and (own := sorted({field.tag for field in record.fields} - elsewhere)):
        parts.append(_("only here: %(tags)s") % {"tags": ", ".join(own)})
    return Truncator(" · ".join(filter(None, parts))).chars(ROOM // 2)


def _areas(records: Sequence[Record]) -> dict[Area, list[str]]:
    outlines = [outline(record) for record in records]
    areas = {area: [each.get(area, "") for each in outlines] for area in Area}
    return {
        area: texts
        for area, texts in areas.items()
        if any(texts) or (area in _ALWAYS and area in outlines[0])
    }


def _doubts(verdict: Verdict) -> Iterator[_Doubt]:
    """Whatever forbids a sure match, or else what cost most points."""
    for check in verdict.vetoes:
        yield _Doubt("", str(check.label), check.target, check.source)
    costly = [each for each in verdict.differences if each.points < 0 and not each.excused]
    for each in verdict.holds or ([] if verdict.vetoes else costly[:1]):
        yield _Doubt(each.element, each.label, str(each.target), str(each.source))


def _shows(area: Area, texts: Sequence[str], doubt: _Doubt) -> bool:
    """Whether the area is where the element belongs, and holds the values that were compared."""
    return doubt.element in _ELEMENTS.get(area, "").split() and all(
        _words(value) <= _words(text)
        for value, text in zip((doubt.ours, doubt.incoming), texts, strict=True)
    )


def _words(text: str) -> set[str]:
    return set(fold(text).split())


def _row(label: str, texts: Sequence[str], doubts: Sequence[str], area: Area | None = None) -> Row:
    """Against an empty cell everything would be marked, which tells only if it is the doubt."""
    others = [text for text in texts if text or doubts]
    marked = [mark_words(text, others) for text in texts]
    if doubts and not any(span.changed for spans in marked for span in spans):
        marked = [mark_words(text, others, exactly=True) for text in texts]
    room = ROOM if doubts else ROOM // 2
    # An imprint ends with its date.
    whole = bool(doubts) or area is Area.IMPRINT
    cells = [_cell(spans, room, to_its_end=whole) for spans in marked]
    return Row(label, cells, tuple(doubts))


def _cell(spans: tuple[Span, ...], room: int, *, to_its_end: bool) -> tuple[Span, ...]:
    """A long text loses its end, or with `to_its_end`, the middle of what agrees."""
    length = sum(len(span.text) for span in spans)
    if length <= room:
        return spans
    if to_its_end:
        long = [span for span in spans if not span.changed and len(span.text) > LEAST]
        spare = room - length + sum(len(span.text) for span in long)
        each = max(spare // max(len(long), 1), LEAST)
        spans = tuple(
            Span(_without_middle(span.text, each), False) if span in long else span
            for span in spans
        )
    shown: list[Span] = []
    for span in spans:
        if len(span.text) > room:
            return (*shown, Span(span.text[:room].rstrip(), span.changed), Span("…", False))
        shown.append(span)
        room -= len(span.text)
    return tuple(shown)


def _without_middle(text: str, room: int) -> str:
    if len(text) <= room:
        return text
    start, end = text[: room * 2 // 3 - 4], text[-room // 3 :]
    return " … ".join((re.sub(r"\s+\S*$", "", start), re.sub(r"^\S*\s+", "", end)))


def _items(records: Sequence[Record]) -> list[Row]:
    if records[0].record_type is RecordType.AUTHORITY:
        return []
    return [Row(_("Items"), [_plain(_holdings(record)) for record in records])]


def _holdings(record: Record) -> str:
    if count := count_items(record):
        counted = ngettext("%(count)d item", "%(count)d items", count) % {"count": count}
        return Truncator(" · ".join([counted, *written_barcodes(record)])).chars(ROOM // 4)
    return _("Holdings") if has_items(record) else ""


def _plain(text: str) -> tuple[Span, ...]:
    return (Span(text, False),) if text else ()
