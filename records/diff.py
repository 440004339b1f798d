"""Laying records side by side, field against field, and marking the words that differ."""

import heapq
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from itertools import groupby, product
from typing import NamedTuple

lazy from rapidfuzz import fuzz, process
lazy from rapidfuzz.distance import LCSseq

from records.folding import fold
from records.other_scripts import tag_meant
from records.pica.alignment import counterparts
from records.record import SUBFIELD_MARK, Field, Flavour, Record
from records.selector import LEADER

Row = tuple[Field | None, ...]

# Below this percentage, two repeats of a tag are a removal and an addition, not one change.
_ALIKE = 55
# How often a field whose best partner was taken may queue again. It bounds the work.
_RETRIES = 2
_SUCCESSORS = {"260": "264", "440": "490"}
# Rows that hold the first columns may take in rows that hold the second, in this order.
_JOINS = (
    ((0,), (1, 2)),
    ((0, 2), (1,)),
    ((0,), (1,)),
    ((0, 1), (2,)),
    ((1,), (2,)),
    ((0,), (2,)),
)
_AUTHORITY_LINK = re.compile(f"{SUBFIELD_MARK}[01][^{SUBFIELD_MARK}]*")
_WORD = re.compile(r"([\w\u0300-\u036f\u0591-\u05c7\u064b-\u065f\ufe20-\ufe2f]+)")
_UNSPACED = re.compile(r"(\S+)")
_TOKEN = re.compile(r"https?://\S+|[\w\u0300-\u036f\ufe20-\ufe2f]+|\s+|.", re.DOTALL)


class Difference(StrEnum):
    SAME = "same"
    ADDED = "added"
    REMOVED = "removed"
    CHANGED = "changed"


def difference(before: Field | None, after: Field | None) -> Difference:
    if before == after:
        return Difference.SAME
    if before is None:
        return Difference.ADDED
    return Difference.REMOVED if after is None else Difference.CHANGED


@dataclass(eq=False, slots=True)
class _Line:
    """A row in the making: its field's place in each record that has one."""

    field: Field
    places: dict[int, int]


def align(*records: Record | None) -> list[Row]:
    """A row for each field of two or three records, with a cell for each record.

    Equal fields always share a row. The last record's order is kept, and fields that it lacks
    stand where their own record has them.
    """
    if all(record.flavour is Flavour.PICA for record in records if record):
        return [row for part in counterparts(records) for row in _aligned(part)]
    return _aligned(records)


def _aligned(records: Sequence[Record | None]) -> list[Row]:
    columns = [record.fields if record else [] for record in records]
    marc21 = all(record.flavour is Flavour.MARC21 for record in records if record)
    families: dict[str, list[_Line]] = defaultdict(list)
    for line in _equal_lines(columns):
        families[_family(line.field) if marc21 else line.field.tag].append(line)
    lines = [line for family in families.values() for line in _joined(family)]
    rows: list[Row] = [
        tuple(
            fields[line.places[column]] if column in line.places else None
            for column, fields in enumerate(columns)
        )
        for line in _ordered(lines, len(columns))
    ]
    leaders = tuple(
        Field(LEADER, record.leader) if record and record.leader else None for record in records
    )
    return [leaders, *rows] if any(leaders) else rows


def _family(field: Field) -> str:
    """An 880 is the counterpart only of an 880 for the same sort of field."""
    tag = tag_meant(field)
    family = "1XX" if tag.startswith("1") else _SUCCESSORS.get(tag, tag)
    return f"880-{family}" if field.tag == "880" else family


def _equal_lines(columns: Sequence[Sequence[Field]]) -> list[_Line]:
    lines: dict[tuple[Field, int], _Line] = {}
    for column, fields in enumerate(columns):
        seen: Counter[Field] = Counter()
        for place, field in enumerate(fields):
            seen[field] += 1
            lines.setdefault((field, seen[field]), _Line(field, {})).places[column] = place
    return list(lines.values())


def _joined(family: list[_Line]) -> list[_Line]:
    """One family's lines, with each changed field on the line of its counterpart."""
    repeats = Counter(column for line in family for column in line.places)
    least = _ALIKE if max(repeats.values()) > 1 else 0
    for (compared, cutoff), (first, second) in product([(_gist, least), (_opening, 100)], _JOINS):
        left = [line for line in family if tuple(sorted(line.places)) == first]
        right = [line for line in family if tuple(sorted(line.places)) == second]
        for kept, taken in _pairs(left, right, compared, cutoff):
            kept.places |= taken.places
            taken.places = {}
    return [line for line in family if line.places]


def _gist(field: Field) -> str:
    """MARC's $0 and $1 are long and all alike, so they would drown the heading they belong to."""
    return _AUTHORITY_LINK.sub("", field.text) if field.tag.isdigit() else field.text


def _opening(field: Field) -> str:
    """The head and first subfield, by which a field that has grown much longer is still known."""
    return SUBFIELD_MARK.join(field.text.split(SUBFIELD_MARK)[:2])


def _pairs(
    left: list[_Line], right: list[_Line], compared: Callable[[Field], str], least: int
) -> Iterator[tuple[_Line, _Line]]:
    """The most similar pairs first."""
    free = {number: compared(line.field) for number, line in enumerate(right)}
    queue: list[tuple[float, int, int, int]] = []

    def seek(number: int, tries: int) -> None:
        text = compared(left[number].field)
        if best := process.extractOne(text, free, scorer=fuzz.ratio, score_cutoff=least):
            # Out of retries, it goes to the front and takes what is left.
            rank = -best[1] if tries <= _RETRIES else float("-inf")
            heapq.heappush(queue, (rank, number, best[2], tries))

    for number in range(len(left)):
        seek(number, 0)
    while queue:
        _rank, number, partner, tries = heapq.heappop(queue)
        if partner in free:
            del free[partner]
            yield left[number], right[partner]
        else:
            seek(number, tries + 1)


def _ordered(lines: list[_Line], width: int) -> list[_Line]:
    order: list[int] = []
    for column in reversed(range(width)):
        places = {n: line.places[column] for n, line in enumerate(lines) if column in line.places}
        own = sorted(places, key=places.__getitem__)
        placed = set(order)
        woven: list[int] = []
        mine = theirs = 0
        # Between the runs that both orders agree on, tags decide.
        for run in LCSseq.editops(own, order).as_matching_blocks():
            fresh = [number for number in own[mine : run.a] if number not in placed]
            woven += heapq.merge(fresh, order[theirs : run.b], key=lambda n: lines[n].field.tag)
            mine, theirs = run.a + run.size, run.b + run.size
            woven += order[run.b : theirs]
        order = woven
    return [lines[number] for number in order]


class Span(NamedTuple):
    text: str
    changed: bool


@dataclass(frozen=True, slots=True)
class MarkedSubfield:
    code: Span
    value: tuple[Span, ...]


@dataclass(frozen=True, slots=True)
class Marked:
    """A field in spans. `head` is a control field's value, the indicators or the occurrence."""

    head: tuple[Span, ...]
    subfields: tuple[MarkedSubfield, ...]


def mark(field: Field, other: Field | None) -> Marked:
    """`field`, with whatever `other` does not have marked as changed."""
    head = field.text.partition(SUBFIELD_MARK)[0]
    other_head = other.text.partition(SUBFIELD_MARK)[0] if other else ""
    by_position = [Span(each, each != other_head[at : at + 1]) for at, each in enumerate(head)]
    tokens = _tokens(field)
    flags = _changed(tokens, _tokens(other)) if other else [True] * len(tokens)
    parts: list[tuple[Span, list[Span]]] = []
    for token, changed in zip(tokens, flags, strict=True):
        if token.startswith(SUBFIELD_MARK):
            parts.append((Span(token[1:], changed), []))
        else:
            parts[-1][1].append(Span(token, changed))
    subfields = tuple(MarkedSubfield(code, _runs(value)) for code, value in parts)
    return Marked(_runs(by_position), subfields)


def mark_words(text: str, others: Sequence[str], *, exactly: bool = False) -> tuple[Span, ...]:
    """`text`, with the words marked that one of `others` lacks.

    Case, accents and punctuation count only with `exactly`.
    """
    word, plain = (_UNSPACED, str) if exactly else (_WORD, fold)
    pieces = word.split(text)
    words = [plain(each) for each in pieces[1::2]]
    theirs = ([plain(each) for each in word.findall(other)] for other in others)
    changed = {2 * at + 1 for each in theirs for at in _unshared(words, each)}
    flags = (at in changed or {at - 1, at + 1} <= changed for at in range(len(pieces)))
    return _runs([Span(*each) for each in zip(pieces, flags, strict=True) if each[0]])


def _tokens(field: Field) -> list[str]:
    return [
        token
        for code, value in field.subfields
        for token in (SUBFIELD_MARK + code, *_TOKEN.findall(value))
    ]


def _changed(mine: list[str], theirs: list[str]) -> list[bool]:
    """Single spaces would outvote the words, so they count only if nothing else differs."""
    words = [at for at, token in enumerate(mine) if token != " "]
    my_words, their_words = [mine[at] for at in words], [each for each in theirs if each != " "]
    if my_words == their_words:
        changed = _unshared(mine, theirs)
    else:
        changed = {words[at] for at in _unshared(my_words, their_words)}
    return [
        at in changed or (token == " " and {at - 1, at + 1} <= changed)
        for at, token in enumerate(mine)
    ]


def _unshared(mine: list[str], theirs: list[str]) -> set[int]:
    """Both sides are compared in one fixed order, so that their marks tell the same story."""
    if mine <= theirs:
        return {edit.src_pos for edit in LCSseq.editops(mine, theirs) if edit.tag == "delete"}
    return {edit.dest_pos for edit in LCSseq.editops(theirs, mine) if edit.tag == "insert"}


def _runs(spans: list[Span]) -> tuple[Span, ...]:
    return tuple(
        Span("".join(span.text for span in run), changed)
        for changed, run in groupby(spans, key=lambda span: span.changed)
    )
