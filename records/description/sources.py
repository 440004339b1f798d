"""Where each format keeps each element. Selectors are tried in order."""

from __future__ import annotations

import re
from collections.abc import Callable

from records.record import Flavour, Record
from records.selector import Selector

Finder = Callable[[str], list[str]]

_TABLE = {
    # element: MARC 21, UNIMARC, PICA+
    "title": ("245$a", "200$a", "021A$a 036C/*$a"),
    "subtitle": ("245$bfk", "200$e", "021A$d"),
    "part_number": ("245$n", "200$hv", "021B$l 021C$l 036C/*$l"),
    "part_name": ("245$ps", "200$i", "021B$a 021C$a"),
    "responsibility": ("245$c", "200$fg", "021A$h"),
    "variant_titles": ("246$ab 130$a 240$a 247$a 222$a", "5XX$a 200$d", "027A$a 022A/*$a 021F$a"),
    "person": ("100$a", "700$ab", "028A$8 028A$aP"),
    "body": ("110$ab 111$a", "710$ab", "029A$ab8"),
    "people": ("700$a", "701$ab 702$ab", "028B/*$a8 028C/*$a8"),
    "bodies": ("710$ab 711$a", "711$ab 712$ab", "029F/*$ab8"),
    "coded_year": ("008/07-10", "100$a/09-12", "011@$a"),
    "coded_second_year": ("008/11-14", "100$a/13-16", "011@$b"),
    "date": ("260$cg 264$c", "210$d 214$d", "011@$n"),
    "publisher": ("260$bf 264$b", "210$c 214$c", "033A$n"),
    "place": ("260$a 264$a", "210$a 214$a", "033A$p"),
    "extent": ("300$a", "215$a", "034D$a"),
    "size": ("300$c", "215$d", "034I$a"),
    "edition": ("250$a", "205$ab", "032@$a"),
    "series": ("490$a 440$a 830$a", "225$a", "036E/*$a"),
    "series_number": ("490$v 440$v 830$v", "225$v", "036E/*$l"),
    "language": ("008/35-37", "101$a", "010@$a"),
    "scale": ("034$b 255$a", "123$b 206$ab", "035E$g"),
    "presentation": ("254$a 348$a", "208$a", "032B$a"),
    "isbn": ("020$a", "010$a", "004A$0A"),
    "isbn_qualifier": ("020$aq", "010$b", "004A$f"),
    "issn": ("022$a", "011$a", "005A$0"),
    "lccn": ("010$a", "", "006A$0"),
    "document_number": ("086$az", "022$b", ""),
    "report_number": ("088$a 027$a", "015$a", "007D$0"),
    "publisher_number": ("028$a", "071$a", "004E$0"),
}


def _selectors(text: str) -> tuple[Selector, ...]:
    return tuple(map(Selector.parse, text.split()))


SOURCES = {
    flavour: {name: _selectors(row[column]) for name, row in _TABLE.items()}
    for column, flavour in enumerate((Flavour.MARC21, Flavour.UNIMARC, Flavour.PICA))
}


def _quick(selectors: tuple[Selector, ...]) -> list[tuple[str, Finder]] | None:
    """For whole subfields of plain tags, the tag and a function that finds them in a field."""
    if not all(each.is_one_tag and each.is_whole and each.subfields for each in selectors):
        return None
    pattern = "\x1f[{}]([^\x1f]*)"
    return [(each.tag, re.compile(pattern.format(each.subfields)).findall) for each in selectors]


# Every candidate is asked for a dozen elements, which makes this the hottest path in matching.
_QUICK = {
    flavour: {name: _quick(each) for name, each in row.items()} for flavour, row in SOURCES.items()
}


def every(record: Record, element: str) -> list[str]:
    """A text for each field that has the element."""
    quick = _QUICK[record.flavour][element]
    if quick is None:
        return [text for each in SOURCES[record.flavour][element] for text in each.values(record)]
    by_tag, found = record.by_tag, []
    for tag, find in quick:
        for text in by_tag.get(tag, ()):
            if value := " ".join(find(text)):
                found.append(value)  # noqa: PERF401
    return found


def apart(record: Record, element: str) -> list[str]:
    """A text for each subfield that has the element."""
    quick = _QUICK[record.flavour][element]
    if quick is None:
        selectors = SOURCES[record.flavour][element]
        return [
            part
            for each in selectors
            for field in each.fields(record)
            for part in each.parts(*field)
        ]
    by_tag, found = record.by_tag, []
    for tag, find in quick:
        for text in by_tag.get(tag, ()):
            found += find(text)
    return found


def first(record: Record, element: str) -> str:
    quick = _QUICK[record.flavour][element]
    if quick is None:
        return next(
            filter(None, (each.first(record) for each in SOURCES[record.flavour][element])), ""
        )
    by_tag = record.by_tag
    for tag, find in quick:
        for text in by_tag.get(tag, ()):
            if value := " ".join(find(text)):
                return value
    return ""
