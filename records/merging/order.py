"""Where fields go, and which may not stand together. A line is a tag followed by its text."""

import re
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any

from records.record import (
    FIELD_MARK,
    SUBFIELD_MARK,
    Field,
    Flavour,
    Record,
    RecordType,
    subfield_values,
)
from records.roles import ROLES
from records.tags import is_repeatable

PICA_NAME_WIDTH = 7
LATIN = "Latn"
SCRIPT_MARKS = {
    Flavour.MARC21: (SUBFIELD_MARK + "6",),
    Flavour.UNIMARC: (SUBFIELD_MARK + "6", SUBFIELD_MARK + "7"),
    Flavour.PICA: (SUBFIELD_MARK + "T", SUBFIELD_MARK + "U"),
}
_NOT_LATIN = re.compile(r"(?![\u1d00-\u1eff\u2100-\u214f\ufb00-\ufb06])(?=[^\0-\u036f])[^\W\d]")
_UNIMARC_SCRIPT = re.compile(r"(?:[a-z]{2}[01][a-z])?([a-z]{2})(?:[01][a-z])?")


def lines_of(record: Record) -> list[str]:
    return record.text.split(FIELD_MARK)[1:]


def with_full_name(line: str) -> str:
    """A PICA+ line that starts with tag and occurrence, which together name it, at one width."""
    head, mark, rest = line[4:].partition(SUBFIELD_MARK)
    return line[:4] + head.zfill(3) + mark + rest


def rebuilt(record: Record, lines: list[str]) -> Record:
    """A record with this one's leader and these lines."""
    return Record(FIELD_MARK.join([record.leader, *lines]), record.flavour)


def unless_unchanged(existing: Record, result: Record) -> Record:
    """`existing` itself if only the time of last change differs."""
    tag = ROLES[existing.flavour].last_change
    return existing if _undated(existing.text, tag) == _undated(result.text, tag) else result


def _undated(text: str, tag: str) -> str:
    before, found, after = text.partition(FIELD_MARK + tag)
    if not found:
        return text
    _date, mark, rest = after.partition(FIELD_MARK)
    return before + _undated(mark + rest, tag)


@lru_cache(maxsize=4096)
def sole_place(flavour: Flavour, record_type: RecordType, tag: str) -> str:
    """The tags, joined by |, of which a record may have only one; empty if this one repeats."""
    if is_repeatable(flavour, record_type, tag[:4]):
        return ""
    if flavour is Flavour.MARC21 and tag[0] == "1":
        block = map(str, range(100, 200))
        return "|".join(other for other in block if not is_repeatable(flavour, record_type, other))
    if flavour is Flavour.UNIMARC and tag in ("700", "710", "720"):
        return "700|710|720"
    return tag


def script_of(line: str, flavour: Flavour) -> str:
    """What tells apart the forms of a field that otherwise may not repeat. Most are `LATIN`."""
    if flavour is Flavour.MARC21:
        return LATIN
    link, code = (subfield_values(line, mark[1]) for mark in SCRIPT_MARKS[flavour])
    if code and flavour is Flavour.PICA:
        return code[0].strip().title()
    if code and (found := _UNIMARC_SCRIPT.fullmatch(code[0].strip())):
        return LATIN if found[1] == "ba" else found[1]
    return "other" if link and _NOT_LATIN.search(line) else LATIN


def rivals(line: str, other: str, flavour: Flavour) -> bool:
    """Whether two fields that want the same sole place are more than one field in two scripts."""
    return line[:3] != other[:3] or script_of(line, flavour) == script_of(other, flavour)


def seat_of(field: Field, flavour: Flavour, record_type: RecordType) -> str:
    """What a field shares with those that can take its place: its tag, or its sole place."""
    sole = sole_place(flavour, record_type, field.tag)
    occurrence = field.head.zfill(3) if flavour is Flavour.PICA else ""
    return (f"{sole} {script_of(''.join(field), flavour)}" if sole else field.tag) + occurrence


def place_for(tag: str, tags: Sequence[str], start: int = 0) -> int:
    """After the last field with this tag, or else where fewest fields are out of tag order."""
    best, lead = start, 0
    for place in range(start, len(tags)):
        lead += 1 if tags[place] <= tag else -1
        if lead > 0 or tags[place] == tag:
            best, lead = place + 1, 0
    return best


def longest_rising(numbers: list[int]) -> set[int]:
    """As many of these different numbers as already stand in rising order."""
    ends: list[int] = []
    before: dict[int, int] = {}
    for number in numbers:
        length = bisect_left(ends, number)
        before[number] = ends[length - 1] if length else -1
        ends[length : length + 1] = [number]
    chosen = set()
    number = ends[-1] if ends else -1
    while number >= 0:
        chosen.add(number)
        number = before[number]
    return chosen


def insert_by_tag(lines: list[str], line: str, width: int) -> None:
    lines.insert(place_for(line[:width], [other[:width] for other in lines]), line)


def insert_field(fields: list[Field], field: Field) -> int:
    """Put the field where its tag belongs, and give that place."""
    at = place_for(field.tag, [each.tag for each in fields])
    fields.insert(at, field)
    return at


def best_pairs[Part](ranked: Iterable[tuple[Any, Part, Part]]) -> dict[Part, Part]:
    """Give each part one partner at most. The candidates with the lowest rank choose first."""
    partners: dict[Part, Part] = {}
    taken = set()
    for _rank, one, other in sorted(ranked, key=lambda each: each[0]):
        if one not in partners and other not in taken:
            partners[one] = other
            taken.add(other)
    return partners
