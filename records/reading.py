"""Reading a file of records: each comes out as an Entry, or as a Problem that says why not."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice
from typing import BinaryIO

from records.encodings.guessing import Guesser
from records.encodings.names import ENCODINGS, UTF8, standard_name
from records.formats import iso2709, marcjson, marcxml, mrk
from records.formats.errors import DamageError, UnreadableFile
from records.formats.source import Piece, Source
from records.formats.table import Reader
from records.record import Record

__all__ = ["ENCODINGS", "FORMATS", "Entry", "Problem", "UnreadableFile", "read"]


@dataclass(frozen=True, slots=True)
class Entry:
    """A record, its position in the file (from 1), and each repair or guess made to read it."""

    position: int
    record: Record
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Problem:
    """A record that could not be read: place, cause and remedy, and its bytes as they came."""

    position: int
    message: str
    raw: bytes


READERS = {
    "marc": Reader("MARC (ISO 2709)", iso2709.recognises, iso2709.split, iso2709.parse),
    "marcxml": Reader("MARCXML", marcxml.recognises, marcxml.split, marcxml.parse),
    "json": Reader("MARC-in-JSON", marcjson.recognises, marcjson.split, marcjson.parse),
    "mrk": Reader("MarcEdit text", mrk.recognises, mrk.split, mrk.parse),
}
FORMATS = {name: reader.label for name, reader in READERS.items()}

# These can carry records inside them, so they are ruled out before any format is tried.
_CONTAINERS = {
    rb"%PDF-": "a PDF document",
    rb"PK\x03\x04.*(?:xl/|opendocument\.spreadsheet)": "a spreadsheet",
    rb"PK\x03\x04.*(?:word/|opendocument\.text)": "a word-processor document",
    rb"PK\x03\x04": "a zip archive, which must be unpacked first",
    rb".{257}ustar": "a tar archive, which must be unpacked first",
    rb"\xd0\xcf\x11\xe0": "a spreadsheet or other Office document",
}
_OTHER_FILES = {
    rb"[\s\0\x1a]*\Z": "empty",
    rb"(?i:\s*<(?:!doctype )?html)": "a web page",
    rb"\s*<": "XML with no MARC records in it",
    rb"\s*[\[{]": "JSON with no MARC records in it",
    rb"\d{9} \w{3}.. L ": "Aleph sequential text",
    rb"(?:[^\0\n]*[,;\t][^\0\n]*\n){2}": "a spreadsheet saved as text, or other plain text",
}
# How many pieces a chosen format may fail on, in a file that does not look like it.
_PATIENCE = 10


def read(
    stream: BinaryIO, *, format: str | None = None, encoding: str | None = None
) -> Iterator[Entry | Problem]:
    """The records from the stream's position onwards. Format and encoding default to detection.

    Raises UnreadableFile at once, before any iteration, if the file holds no records.
    """
    if format and format not in READERS:
        raise UnreadableFile(f"Unknown format {format!r}. Choose one of {', '.join(FORMATS)}.")
    chosen = standard_name(encoding) if encoding else None
    if encoding and not chosen:
        raise UnreadableFile(
            f"Unknown encoding {encoding!r}. Choose one of {', '.join(ENCODINGS)}."
        )

    source = Source(stream)
    head = source.data
    if kind := _kind(head, _CONTAINERS):
        raise _refusal(kind)
    if chosen == "utf-16" and not source.wide_encoding:
        raise UnreadableFile("The file is not UTF-16. Choose another encoding, or none.")
    # The source has already turned UTF-16, which cannot be mistaken, into UTF-8.
    guesser = Guesser(UTF8 if source.wide_encoding else chosen, head)

    detected = next((name for name, reader in READERS.items() if reader.recognises(head)), None)
    if name := format or detected:
        results = _results(source, READERS[name], guesser)
        first = list(islice(results, 1 if name == detected else _PATIENCE))
        if (first and name == detected) or any(isinstance(result, Entry) for result in first):
            return chain(first, results)
    if detected and detected != name:
        raise UnreadableFile(f"The file is {FORMATS[detected]}. Choose that format, or none.")
    if source.damage:
        raise UnreadableFile(f"Nothing can be read: {source.damage.cause}. {source.damage.remedy}")
    raise _refusal(_kind(head, _OTHER_FILES) or "not in a known record format")


def _results(source: Source, reader: Reader, guesser: Guesser) -> Iterator[Entry | Problem]:
    position = 0
    for position, piece in enumerate(reader.split(source), 1):
        warnings = list(piece.warnings)
        try:
            if piece.damage:
                raise piece.damage
            record = reader.parse(piece.raw, guesser, warnings)
        except DamageError as damage:
            if source.damage and not source.fill():
                yield _problem(position, piece, source.damage)
                return
            yield _problem(position, piece, damage)
        else:
            distinct = tuple(map(_storable, dict.fromkeys(warnings))) if warnings else ()
            yield Entry(position, record, distinct)
    if source.damage:
        yield _problem(position + 1, Piece(b"", f"byte {source.offset:,}"), source.damage)


def _problem(position: int, piece: Piece, damage: DamageError) -> Problem:
    message = f"Record {position}, {damage.place or piece.place}: {damage.cause}. {damage.remedy}"
    return Problem(position, _storable(message), piece.raw)


def _storable(message: str) -> str:
    """Messages quote damaged input, which may hold what no database or terminal accepts."""
    return re.sub(r"[\0-\x1f\x7f-\x9f\ud800-\udfff]", "\ufffd", message)


def _kind(head: bytes, kinds: dict[bytes, str]) -> str | None:
    head = head.removeprefix(b"\xef\xbb\xbf")[:8192]
    return next((kind for start, kind in kinds.items() if re.match(start, head, re.DOTALL)), None)


def _refusal(kind: str) -> UnreadableFile:
    *others, last = FORMATS.values()
    return UnreadableFile(
        f"The file is {kind}. Use a file of {', '.join(others)} or {last} records."
    )
