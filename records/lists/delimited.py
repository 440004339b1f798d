"""A table in a text file, with any usual delimiter. A stray quotation mark stays in its row."""

import csv
import re
from collections import deque
from collections.abc import Iterator
from itertools import chain, islice
from typing import BinaryIO, NamedTuple

from records import limits
from records.lists.decoding import Decoder
from records.lists.table import Row, Table, TableError, plain
from records.messages import Message

_MOST_LINES_IN_A_ROW = 100
_DECLARED = re.compile(r'"?sep=(.)', re.IGNORECASE)


class _Line(NamedTuple):
    number: int
    raw: bytes
    text: str
    warning: str


def table(stream: BinaryIO, encoding: str | None) -> Table:
    decoder = Decoder(encoding) if encoding else Decoder.guessed(_raw_lines(stream))
    return Table(_rows(_lines(stream, decoder)), samples=decoder.samples)


def _raw_lines(stream: BinaryIO) -> Iterator[bytes]:
    stream.seek(0)
    rest = stream.read(3).removeprefix(b"\xef\xbb\xbf")
    while block := stream.read(limits.MB):
        *whole, rest = (rest + block).splitlines(keepends=True)
        yield from whole
        if len(rest) > limits.RECORD_BYTES:
            raise TableError(
                Message(
                    "A line is longer than %(limit)s, the limit. Save the list again as CSV.",
                    limit=limits.size_label(limits.RECORD_BYTES),
                )
            )
    yield from rest.splitlines(keepends=True)


def _lines(stream: BinaryIO, decoder: Decoder) -> Iterator[_Line]:
    for number, raw in enumerate(_raw_lines(stream), 1):
        text, warning = decoder.read(raw)
        text = text.replace("\0", "").rstrip("\r\n\x1a").lstrip("\ufeff")
        yield _Line(number, raw, text, warning)


def _delimiter(text: str) -> str:
    """Where commas are decimal marks, spreadsheets separate with semicolons."""
    if (declared := _DECLARED.match(text)) and declared[1] != '"':
        return declared[1]
    lines = re.sub(r'"[^"\n]*"|\d,\d+E\+\d+', "", text).splitlines()
    return max("\t;|,", key=lambda mark: sum(mark in line for line in lines))


def _rows(lines: Iterator[_Line]) -> Iterator[Row]:
    ahead = deque(islice(lines, _MOST_LINES_IN_A_ROW))
    mark = _delimiter("\n".join(line.text for line in ahead).lstrip("\n"))
    width = 0
    while ahead:
        cells, count, damage = _cells(ahead, mark, width)
        taken = [ahead.popleft() for _line in range(count)]
        ahead.extend(islice(lines, count))
        cells = list(map(plain, cells))
        if not any(cells) or cells[0].lower().startswith("sep="):
            continue
        raw = b"".join(line.raw for line in taken)
        if len(cells) < width and not raw.endswith((b"\n", b"\r")):
            damage = Message("the file ends in the middle of the row. Download or export it again.")
        width = width if damage else len(cells)
        warning = next((line.warning for line in taken if line.warning), "")
        yield Row(taken[0].number, cells, raw, warning=warning, damage=damage)


def _cells(ahead: deque[_Line], mark: str, width: int) -> tuple[list[str], int, str]:
    """The first row's cells, how many lines it takes, and what is wrong with it."""
    first = ahead[0].text
    literal = first.split(mark)
    if '"' not in first:
        return literal, 1, ""
    texts = (line.text + "\n" for line in ahead)
    reader = csv.reader(texts, delimiter=mark, strict=True, skipinitialspace=True)
    try:
        cells = next(reader)
    except csv.Error:
        pass
    else:
        taken = islice(ahead, reader.line_num)
        each_is_a_row = width > 2 and all(line.text.count(mark) >= width - 1 for line in taken)
        if reader.line_num == 1 or not each_is_a_row:
            return cells, reader.line_num, ""
    # KBART does not quote, so a title may begin with a quotation mark.
    if mark == "\t" or (len(literal) == width and not re.search(r'" +(?:[,;|]|$)', first)):
        return literal, 1, ""
    lenient = csv.reader(chain([first], [""]), delimiter=mark, skipinitialspace=True)
    try:
        cells = next(lenient)
    except csv.Error:
        return (
            literal,
            1,
            Message(
                "a cell is longer than %(limit)d characters, the limit. Shorten it.",
                limit=csv.field_size_limit(),
            ),
        )
    if lenient.line_num == 1:
        return cells, 1, ""
    return literal, 1, Message("a quotation mark is never closed. Close it, or take it out.")
