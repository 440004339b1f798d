"""Rows of cells from a list or a CSV file, however a spreadsheet or a person saved it, and back."""

import csv
import io
from collections.abc import Iterable, Iterator

from records.lists.table import TableError
from records.lists.tables import sheets_of

__all__ = ["TableError", "csv_row", "rows_of"]


def rows_of(data: bytes | str) -> Iterator[tuple[int, list[str]]]:
    """Each row of the first table that is not empty, with its line number and its cells trimmed."""
    for rows in sheets_of(data):
        yield from ((row.line, row.cells) for row in rows)
        return


def csv_row(values: Iterable[object]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerow(map(_inert, values))
    return text.getvalue().encode()


def _inert(value: object) -> object:
    """A leading apostrophe keeps a spreadsheet from running record text as a formula."""
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        return "'" + value
    return value
