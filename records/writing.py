"""Writing records to a file, always in UTF-8."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import BinaryIO

from records.formats import iso2709, marcjson, marcxml, mrk
from records.formats.errors import DoesNotFitError
from records.formats.table import Format
from records.record import Record


@dataclass(frozen=True, slots=True)
class Written:
    """How many records went into the file, and why each of the others was left out."""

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
}


def write(records: Iterable[Record], format: str, stream: BinaryIO) -> Written:
    """Write each record whole, or report it and leave it out."""
    if format not in FORMATS:
        raise ValueError(f"Unknown format {format!r}. Choose one of {', '.join(FORMATS)}.")
    chosen = FORMATS[format]
    count = 0
    problems = []
    stream.write(chosen.opening)
    for position, record in enumerate(records, 1):
        try:
            stream.write(_serialised(record, chosen))
        except DoesNotFitError as reason:
            number = f" ({record.control_number})" if record.control_number else ""
            problems.append(f"Record {position}{number} was left out: {reason}")
        else:
            count += 1
    stream.write(chosen.closing)
    return Written(count, tuple(problems))


def _serialised(record: Record, chosen: Format) -> bytes:
    if record.flavour not in chosen.flavours:
        raise DoesNotFitError(
            f"{chosen.label} cannot hold a {record.flavour.label} record. Choose another format."
        )
    return chosen.serialise(record)
