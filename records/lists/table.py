"""Rows of text, whatever kind of file they came from."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from records.encodings.samples import Sample


class TableError(ValueError):
    """The file cannot be read as a table, or no further. The message gives cause and remedy."""


@dataclass(frozen=True, slots=True)
class Row:
    """A row that is not empty. `links` has the address behind a cell, by the cell's place."""

    line: int
    cells: list[str]
    raw: bytes = b""
    links: Mapping[int, str] = field(default_factory=dict)
    warning: str = ""
    damage: str = ""


@dataclass(frozen=True, slots=True)
class Table:
    """A text file, or the sheet of this name. There are `samples` if the encoding was guessed."""

    rows: Iterator[Row]
    sheet: str = ""
    samples: tuple[Sample, ...] = ()


def plain(cell: str) -> str:
    """Without the marks that keep a spreadsheet from turning text into a number."""
    cell = cell.strip()
    if cell.startswith('="') and cell.endswith('"'):
        return cell[2:-1].strip()
    # An apostrophe before words belongs to them: 'Tis pity she's a whore, '68: the year.
    return cell[1:].strip() if re.fullmatch(r"'(?:[-=+@].*|[\d\s.,;Xx-]*)", cell) else cell
