"""Pairs from a file of labels: two control numbers, and whether the records are the same."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from typing import BinaryIO

from catalog.models import CatalogRecord
from catalog.streaming import stream
from matching.evaluation.examples import EvaluationError, Pair
from records.csv_rows import TableError, rows_of
from records.messages import Message
from records.reading import Entry, UnreadableFile, read
from records.record import Record

COLUMNS = ("catalog_control_number", "batch_control_number", "same")
OTHER_COLUMNS = ("id1", "id2", "label")
# Spreadsheets write truth values in the language they are set to.
_YES = ("same", "1", "true", "yes", "y", "wahr", "vrai", "verdadero", "vero", "waar")
_NO = ("different", "0", "false", "no", "n", "falsch", "faux", "falso", "onwaar")


@dataclass(frozen=True, slots=True)
class Label:
    line: int
    held: str
    incoming: str
    same: bool


def from_files(
    labels: BinaryIO, held: BinaryIO | None, incoming: BinaryIO, most: int | None = None
) -> list[Pair]:
    """With no file of held records, they are looked for in the catalogue."""
    rows = read_labels(labels, most)
    name = Message("the batch file")
    theirs = _Side(name, _records(incoming, name), [row.incoming for row in rows])
    if held is None:
        name = Message("the catalogue")
        records: Iterable[Record] = (each for _id, each in stream(CatalogRecord.objects.all()))
    else:
        name = Message("the catalogue file")
        records = _records(held, name)
    ours = _Side(name, records, [row.held for row in rows])
    return [
        Pair(theirs.one(row.incoming, row.line), ours.one(row.held, row.line), row.same)
        for row in rows
    ]


def read_labels(labels: BinaryIO, most: int | None = None) -> list[Label]:
    try:
        rows = _labels(labels.read())
    except TableError as error:
        raise EvaluationError(Message("Labels: %(error)s", error=error)) from None
    if most is not None and len(rows) > most:
        raise EvaluationError(
            Message(
                "The labels have %(count)s pairs, over the limit of %(most)s. Use "
                "dovetail evaluate.",
                count=len(rows),
                most=most,
            )
        )
    return rows


def _labels(data: bytes) -> list[Label]:
    """A pair that is listed twice counts once."""
    labels: dict[tuple[str, str], Label] = {}
    columns: list[int] = []
    for line, cells in rows_of(data):
        names = ["_".join(cell.lower().replace("catalogue", "catalog").split()) for cell in cells]
        if heading := next((h for h in (COLUMNS, OTHER_COLUMNS) if set(h) <= set(names)), None):
            columns = [names.index(name) for name in heading]
        elif columns:
            held, incoming, answer = (cells[n] if n < len(cells) else "" for n in columns)
            label = Label(line, held, incoming, _same(answer, line))
            if not (held and incoming):
                raise EvaluationError(
                    Message(
                        "Labels, line %(line)d: a control number is missing. Give both.", line=line
                    )
                )
            first = labels.setdefault((held, incoming), label)
            if first.same != label.same:
                raise EvaluationError(
                    Message(
                        "Labels, line %(line)d: line %(first)d says the opposite. Remove one.",
                        line=line,
                        first=first.line,
                    )
                )
    if not labels:
        raise EvaluationError(
            Message(
                "The labels need a heading row with %(one)s (or %(other)s), and pairs below it.",
                one=", ".join(COLUMNS),
                other=", ".join(OTHER_COLUMNS),
            )
        )
    return list(labels.values())


def _same(answer: str, line: int) -> bool:
    word = re.sub(r"([.,]0+)?(e\+0+)?$", "", unicodedata.normalize("NFKC", answer).lower())
    if word not in _YES + _NO:
        raise EvaluationError(
            Message(
                "Labels, line %(line)d: “same” must be 1, 0, same or different, not “%(answer)s”.",
                line=line,
                answer=answer,
            )
        )
    return word in _YES


def _records(file: BinaryIO, name: str) -> Iterable[Record]:
    try:
        yield from (item.record for item in read(file) if isinstance(item, Entry))
    except UnreadableFile as error:
        raise EvaluationError(
            Message("Cannot read %(name)s. %(why)s", name=name, why=error)
        ) from None


class _Side:
    """The wanted records of one file, found even if a spreadsheet dropped leading zeros."""

    def __init__(self, name: str, records: Iterable[Record], numbers: Iterable[str]) -> None:
        self._name = name
        self._found: dict[str, set[Record]] = {_unpadded(number): set() for number in numbers}
        for record in records:
            if (number := _unpadded(record.control_number.strip())) in self._found:
                self._found[number].add(record)

    def one(self, number: str, line: int) -> Record:
        alike = self._found[_unpadded(number)]
        records = [each for each in alike if each.control_number.strip() == number] or list(alike)
        if len(records) == 1:
            return records[0]
        cause = (
            Message(
                "several records in %(name)s have the control number “%(number)s”.",
                name=self._name,
                number=number,
            )
            if records
            else Message(
                "no readable record in %(name)s has the control number “%(number)s”.",
                name=self._name,
                number=number,
            )
        )
        raise EvaluationError(
            Message(
                "Labels, line %(line)d: %(cause)s Check the files, or correct the line.",
                line=line,
                cause=cause,
            )
        )


def _unpadded(number: str) -> str:
    return number.lstrip("0") or "0" if number.isdigit() else number
