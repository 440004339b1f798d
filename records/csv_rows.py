"""Rows of cells from a list or a CSV file, however a spreadsheet or a person saved it, and back."""

from __future__ import annotations

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator


class TableError(ValueError):
    pass


def decode(data: bytes) -> str:
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"%PDF", b"\x1f\x8b")):
        raise TableError("This is a workbook or another packed file. Save the sheet as CSV.")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", errors="replace")
    if data[:200].count(0) > len(data[:200]) // 4:
        return data.decode("utf-16-be" if data[0] == 0 else "utf-16-le", errors="replace")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")


def rows_of(data: bytes | str) -> Iterator[tuple[int, list[str]]]:
    """Each row that is not empty, with its line number and its cells trimmed."""
    text = (decode(data) if isinstance(data, bytes) else data).replace("\0", "").rstrip("\x1a")
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=_delimiter(text))
    try:
        for cells in reader:
            trimmed = [_plain(cell) for cell in cells]
            if any(trimmed) and not trimmed[0].lower().startswith("sep="):
                yield reader.line_num, trimmed
    except csv.Error as error:
        raise TableError(f"Line {reader.line_num}: {error}. Check its quotation marks.") from None


def _delimiter(text: str) -> str:
    """Where commas are decimal marks, spreadsheets separate with semicolons."""
    if declared := re.match(r'"?sep=(.)', text, re.IGNORECASE):
        return declared[1]
    bare = re.sub(r'"[^"]*"|\d,\d+E\+\d+', "", text[:20_000])
    lines = bare.splitlines()
    return max("\t;|,", key=lambda mark: sum(mark in line for line in lines))


def _plain(cell: str) -> str:
    """Without the marks that keep a spreadsheet from turning text into a number."""
    cell = cell.strip()
    formula = re.fullmatch(r'="(.*)"', cell)
    return (formula[1] if formula else cell.removeprefix("'")).strip()


def csv_row(values: Iterable[object]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerow(map(_inert, values))
    return text.getvalue().encode()


def _inert(value: object) -> object:
    """A leading apostrophe keeps a spreadsheet from running record text as a formula."""
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        return "'" + value
    return value
