"""Where fields go, and which may not stand together. A line is a tag followed by its text."""

from bisect import bisect_left
from collections.abc import Sequence
from functools import lru_cache

from records.record import FIELD_MARK, SUBFIELD_MARK, Flavour, Record, RecordType
from records.tags import is_repeatable

PICA_NAME_WIDTH = 7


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
    tag = "001B" if existing.flavour is Flavour.PICA else "005"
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
