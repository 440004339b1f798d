"""Pairs from a file of labels: two control numbers, and whether the records are the same."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import BinaryIO

from catalog.models import CatalogRecord
from catalog.streaming import stream
from matching.evaluation.examples import Pair
from records.reading import Entry, read
from records.record import Record
from records.tables import rows_of

COLUMNS = ("catalog_control_number", "batch_control_number", "same")
_ANSWERS = dict.fromkeys(("1", "1.0", "true", "yes", "y"), True) | dict.fromkeys(
    ("0", "0.0", "false", "no", "n"), False
)


class LabelError(ValueError):
    """The message names the line and the cause."""


@dataclass(frozen=True, slots=True)
class Label:
    line: int
    held: str
    incoming: str
    same: bool


def from_files(labels: BinaryIO, held: BinaryIO | None, incoming: BinaryIO) -> list[Pair]:
    """With no file of held records, they are looked for in the catalogue."""
    rows = _labels(labels.read())
    catalog = (record for _id, record in stream(CatalogRecord.objects.all()))
    ours = _by_number(_records(held) if held else catalog, {row.held for row in rows})
    theirs = _by_number(_records(incoming), {row.incoming for row in rows})
    return [
        Pair(
            _one(theirs, row.incoming, row.line, "incoming"),
            _one(ours, row.held, row.line, "catalogue"),
            row.same,
        )
        for row in rows
    ]


def _labels(data: bytes) -> list[Label]:
    labels = []
    columns: list[int] = []
    for line, cells in rows_of(data):
        names = [cell.lower().replace(" ", "_") for cell in cells]
        if not columns and set(COLUMNS) <= set(names):
            columns = [names.index(name) for name in COLUMNS]
        elif columns:
            held, incoming, answer = (cells[n] if n < len(cells) else "" for n in columns)
            if answer.lower() not in _ANSWERS:
                raise LabelError(f"Labels, line {line}: “same” must be 1 or 0, not “{answer}”.")
            labels.append(Label(line, held, incoming, _ANSWERS[answer.lower()]))
    if not labels:
        raise LabelError(
            f"The labels need a heading row with {', '.join(COLUMNS)}, and pairs below it."
        )
    return labels


def _records(file: BinaryIO) -> Iterable[Record]:
    return (item.record for item in read(file) if isinstance(item, Entry))


def _by_number(records: Iterable[Record], wanted: Collection[str]) -> dict[str, set[Record]]:
    found: dict[str, set[Record]] = {}
    for record in records:
        if (number := record.control_number.strip()) in wanted:
            found.setdefault(number, set()).add(record)
    return found


def _one(found: dict[str, set[Record]], number: str, line: int, side: str) -> Record:
    records = found.get(number, set())
    if len(records) != 1:
        hint = " A spreadsheet may have dropped its leading zeros." if number.isdigit() else ""
        how_many = "several" if records else "no"
        raise LabelError(
            f"Labels, line {line}: {how_many} {side} records have the control number “{number}”."
            + ("" if records else hint)
        )
    return next(iter(records))
