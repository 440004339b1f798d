"""Records side by side in brief, with the difference that raised the doubt marked."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from django.utils.text import Truncator, capfirst
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from imports.duplicates.combining import count_items
from matching.engine.evidence import Verdict
from records.description.outline import Area, outline
from records.diff import Span, mark_words
from records.folding import fold
from records.overlay.items import barcodes, has_items
from records.record import Record, RecordType

ROOM = 250
"""About how many characters fill two lines of all the columns together."""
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
    rows += [_row(area.label, texts, flags.get(area, [])[:1]) for area, texts in areas.items()]
    return [*rows, *_items([ours, incoming])]


def among(candidates: Sequence[Record], incoming: Record) -> list[Row]:
    """A column for each of the tied candidates, marked where they differ, then the incoming one."""
    rows = []
    for area, (*ours, theirs) in _areas([*candidates, incoming]).items():
        differ = len({fold(text) for text in ours}) > 1
        room = ROOM // (len(ours) + 1)
        cells = [_cell(text, ours, room) for text in ours] + [_cell(theirs, [], room)]
        rows.append(Row(area.label, cells, (_("Candidates differ"),) if differ else ()))
    own = [_own_tags(each, candidates) for each in candidates]
    if any(own):
        cells = [_plain(Truncator(", ".join(tags)).chars(ROOM // 3)) for tags in own]
        decisive = () if any(row.doubts for row in rows) else (_("Candidates differ"),)
        rows.append(Row(_("Fields of its own"), [*cells, _plain("")], decisive))
    return [*rows, *_items([*candidates, incoming])]


def _own_tags(record: Record, candidates: Sequence[Record]) -> list[str]:
    shared = set.intersection(*(set(each.fields) for each in candidates))
    return sorted({field.tag for field in record.fields if field not in shared})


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
        yield _Doubt(each.element, each.label, each.target, each.source)


def _shows(area: Area, texts: Sequence[str], doubt: _Doubt) -> bool:
    """Whether the area is where the element belongs, and holds the values that were compared."""
    return doubt.element in _ELEMENTS.get(area, "").split() and all(
        _words(value) <= _words(text)
        for value, text in zip((doubt.ours, doubt.incoming), texts, strict=True)
    )


def _words(text: str) -> set[str]:
    return set(fold(text).split())


def _row(label: str, texts: Sequence[str], doubts: Sequence[str]) -> Row:
    """Against an empty cell everything would be marked, which tells only if it is the doubt."""
    others = [text for text in texts if text or doubts]
    room = ROOM if doubts else ROOM // 2
    return Row(label, [_cell(text, others, room) for text in texts], tuple(doubts))


def _cell(text: str, others: Sequence[str], room: int) -> tuple[Span, ...]:
    """What agrees is shortened first, so that a difference at the end of a long title is seen."""
    spans = mark_words(text, others)
    if len(text) <= room:
        return spans
    shared = sum(not span.changed for span in spans) or 1
    spare = room - sum(len(span.text) for span in spans if span.changed)
    each = max(spare // shared, room // 4)
    shown: list[Span] = []
    for span in spans:
        short = span.text if span.changed else _without_middle(span.text, each)
        shown.append(Span(Truncator(short).chars(max(room, 12)), span.changed))
        room -= len(short)
        if room <= 0:
            break
    cut = len(shown) < len(spans) and not shown[-1].text.endswith("…")
    return (*shown, Span(" …", False)) if cut else tuple(shown)


def _without_middle(text: str, room: int) -> str:
    if len(text) <= room:
        return text
    start, end = text[: room * 2 // 3 - 3], text[-room // 3 :]
    return " … ".join((re.sub(r"\s+\S*$", "", start), re.sub(r"^\S*\s+", "", end)))


def _items(records: Sequence[Record]) -> list[Row]:
    if records[0].record_type is RecordType.AUTHORITY:
        return []
    return [Row(_("Items"), [_plain(_holdings(record)) for record in records])]


def _holdings(record: Record) -> str:
    if count := count_items(record):
        counted = ngettext("%(count)d item", "%(count)d items", count) % {"count": count}
        return Truncator(" · ".join([counted, *barcodes(record)])).chars(ROOM // 4)
    return _("Holdings") if has_items(record) else ""


def _plain(text: str) -> tuple[Span, ...]:
    return (Span(text, False),) if text else ()
