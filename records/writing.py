"""Writing records to a file, always in UTF-8."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import BinaryIO

from records.formats import iso2709, marcjson, marcxml, mrk
from records.formats.errors import DoesNotFitError
from records.formats.interface import Format
from records.messages import Message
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
    "mrk": Format(Message("MarcEdit text"), "mrk", "text/plain; charset=utf-8", mrk.serialise),
    **pica.WRITERS,
}


def write(records: Iterable[Record], format: str, stream: BinaryIO) -> Written:
    """Write each record whole, or report it and leave it out."""
    if format not in FORMATS:
        raise ValueError(
            Message(
                "Unknown format %(format)s. Choose one of %(choices)s.",
                format=repr(format),
                choices=", ".join(FORMATS),
            )
        )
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
            problems.append(
                Message(
                    "%(name)s was left out: %(reason)s", name=_name(position, record), reason=reason
                )
            )
        else:
            count += 1
            if losses:
                notes.append(
                    Message(
                        "%(name)s was written without control characters that XML forbids: "
                        "%(losses)s. JSON keeps them.",
                        name=_name(position, record),
                        losses=losses,
                    )
                )
    stream.write(chosen.closing)
    return Written(count, tuple(problems), tuple(notes))


def _name(position: int, record: Record) -> str:
    number = record.control_number
    return (
        Message("Record %(position)d (%(number)s)", position=position, number=number)
        if number
        else Message("Record %(position)d", position=position)
    )


def _serialised(record: Record, chosen: Format) -> bytes:
    if record.flavour not in chosen.flavours:
        raise DoesNotFitError(
            Message(
                "%(format)s cannot hold a %(flavour)s record. Choose another format.",
                format=chosen.label,
                flavour=record.flavour.label,
            )
        )
    return chosen.serialise(record)
