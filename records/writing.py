"""Writing records to a file, always in UTF-8."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import BinaryIO

from records.formats import iso2709, marcjson, marcxml, mrk
from records.formats.errors import DoesNotFitError
from records.formats.interface import Format
from records.pica import formats as pica
from records.record import Record


@dataclass(frozen=True, slots=True)
class Written:
    """How many records went into the file, why each other was left out, and what was altered."""

    count: int
    problems: tuple[str, ...]
    notes: tuple[str, ...] = ()


FORMATS = {
    "marc": Format("MARC (ISO 2709)", "mrc", "application/marc", iso2709.serialise),
    "marcxml": Format(
        "MARCXML",
        "xml",
        "application/marcxml+xml",
        marcxml.serialise,
        marcxml.OPENING,
        marcxml.CLOSING,
    ),
    "json": Format("MARC-in-JSON", "jsonl", "application/x-ndjson", marcjson.serialise),
    "mrk": Format("MarcEdit text", "mrk", "text/plain; charset=utf-8", mrk.serialise),
    **pica.WRITERS,
}


def write(records: Iterable[Record], format: str, stream: BinaryIO) -> Written:
    """Write each record whole, or report it and leave it out."""
    if format not in FORMATS:
        raise ValueError(f"Unknown format {format!r}. Choose one of {', '.join(FORMATS)}.")
    chosen = FORMATS[format]
    count = 0
    problems = []
    notes = []
    stream.write(chosen.opening)
    for position, record in enumerate(records, 1):
        fitted, losses = marcxml.without_forbidden(record) if chosen.is_xml else (record, "")
        try:
            stream.write(_serialised(fitted, chosen))
        except DoesNotFitError as reason:
            problems.append(f"{_name(position, record)} was left out: {reason}")
        else:
            count += 1
            if losses:
                notes.append(
                    f"{_name(position, record)} was written without control characters that XML "
                    f"forbids: {losses}. JSON keeps them."
                )
    stream.write(chosen.closing)
    return Written(count, tuple(problems), tuple(notes))


def _name(position: int, record: Record) -> str:
    number = record.control_number
    return f"Record {position} ({number})" if number else f"Record {position}"


def _serialised(record: Record, chosen: Format) -> bytes:
    if record.flavour not in chosen.flavours:
        raise DoesNotFitError(
            f"{chosen.label} cannot hold a {record.flavour.label} record. Choose another format."
        )
    return chosen.serialise(record)
