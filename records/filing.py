"""The values that records are sorted by. An empty one means the record has none."""

import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from records.description.sources import Elements, selectors
from records.folding import fold
from records.record import Flavour, Record, RecordType
from records.selector import Selector, tags_of
from records.summary import Summary

_CALL_NUMBERS = {
    Flavour.MARC21: "952$o 090$ab 092$ab 099 050$ab 082$ab 086$a",
    Flavour.UNIMARC: "995$k 680$ab 676$a",
    Flavour.PICA: "209A$a 045F/*$a",
}
_SELECTORS = {
    each: tuple(map(Selector.parse, text.split())) for each, text in _CALL_NUMBERS.items()
}
_TITLE = Selector.parse("245$abnp")
_PUBLISHERS = {each: selectors(each, "publisher") for each in Flavour}
_TAGS = {each: tags_of([_TITLE, *_SELECTORS[each], *_PUBLISHERS[each]]) for each in Flavour}
_BRACKETED_ARTICLE = re.compile(r"^\s*<<.*?>>")
# A whole number, as opposed to digits after a decimal point or in a Cutter number (".B34").
_WHOLE_NUMBER = re.compile(r"\d(?<![\d.]\d)(?<![\d.][a-z]\d)(?<!\d [a-z]\d)\d*")


class Filing(NamedTuple):
    title: str
    author: str
    callnumber: str
    year: str
    publisher: str


def filing(record: Record, summary: Summary) -> Filing:
    if record.record_type is RecordType.AUTHORITY:
        return Filing(fold(summary.title), "", "", "", "")
    record = record.narrowed(_TAGS[record.flavour])
    publisher = fold(_first(_PUBLISHERS[record.flavour], record))
    return Filing(
        fold(_title(record)), fold(summary.author), _call_number(record), summary.year, publisher
    )


def _title(record: Record) -> str:
    """Without the initial article. Folding drops one that is between non-filing controls."""
    if record.flavour is Flavour.MARC21:
        title, skip = _TITLE.first(record), record.control("245")[1:2]
        if not skip.isdecimal() or skip == "0":
            return _BRACKETED_ARTICLE.sub("", title)
        # The indicator counts an accent as a character of its own.
        return (title if title.isascii() else unicodedata.normalize("NFD", title))[int(skip) :]
    parts = ("title", "subtitle", "part_number", "part_name")
    title, *rest = map(Elements(record).text, parts)
    if record.flavour is Flavour.PICA:
        title = title.partition("@")[2] or title
    return " ".join([_BRACKETED_ARTICLE.sub("", title), *rest])


def _call_number(record: Record) -> str:
    """QA9 files before QA76, and 823.912 before 823.92."""
    return fold(_WHOLE_NUMBER.sub(_padded, _first(_SELECTORS[record.flavour], record).lower()))


def _first(sources: Iterable[Selector], record: Record) -> str:
    held = record.by_tag
    return next(
        (text for each in sources if each.tag[:4] in held and (text := each.first(record))), ""
    )


def _padded(found: re.Match[str]) -> str:
    return found[0].zfill(6)
