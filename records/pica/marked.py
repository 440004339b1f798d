"""Normalized PICA+, binary PICA+ and the import format, which all mark with control characters.

A normalized record ends with a line feed and a binary one with 0x1D. In the import format 0x1D
starts a record, and each field has a line of its own.
"""

import re
from collections.abc import Iterable, Iterator

from records.encodings.guessing import Guesser
from records.encodings.names import UTF8
from records.formats.errors import FETCH_AGAIN, DamageError
from records.formats.places import AtByte, AtLine
from records.formats.source import Piece, Source
from records.messages import Message
from records.pica.assembly import (
    LABEL,
    assemble,
    checked_field,
    label_of,
    take_through,
    writable_fields,
)
from records.record import FIELD_MARK, SUBFIELD_MARK, Field, Record

_FIELD = re.compile(rb"(?:\A(?:\xef\xbb\xbf)?|[\x1d\x1e\r\n])%b ?\x1f" % LABEL.encode())
_IMPORT_FIELD = re.compile(rb"\x1e[^\x1d\x1e\r\n]*+(?:[\r\n]|\Z)")
_RECORD_END = re.compile(rb"\x1e[\r\n\x1d]")
_BETWEEN = re.compile(rb"(?:[\s\0\x1a\x1d]|\xef\xbb\xbf)+")
# A binary file passes for normalized if its first record is too long for its end to be seen.
_LINE_END = re.compile(rb"\n|(?<=\x1e)[\r\x1d]")
_GROUP_END = re.compile(rb"\x1d")
# A database dump ends each level with 0x1D, and puts numbers before titles and copies.
_DUMP_NUMBER = re.compile(rb"[0-9]{5}[0-9X ]*\x1e")
_DUMP_END = re.compile(rb"\x1d(?=(?:[0-9]{5}[0-9X ]*\x1e)?0[0-9]{2}[A-Z@][ /])")
_DUMP_MARKS = re.compile(r"(?:\A|\x1d)[0-9]{5}[0-9X ]*\x1e|\x1d")
_LINE_BREAK = re.compile(r"[\r\n]")


def _kind(head: bytes) -> str:
    first = _FIELD.search(head[:8192])
    if not first:
        return ""
    if b"\x1d" in head[: first.start() + 1] and _IMPORT_FIELD.match(head, first.start()):
        return "import"
    end = _RECORD_END.search(head, first.end())
    return "binary" if end and end[0].endswith(b"\x1d") else "normalized"


def is_normalized(head: bytes) -> bool:
    return _kind(head) == "normalized"


def is_binary(head: bytes) -> bool:
    return _kind(head) == "binary"


def is_import(head: bytes) -> bool:
    return _kind(head) == "import"


def split_normalized(source: Source) -> Iterator[Piece]:
    while source.skip(_BETWEEN):
        yield take_through(source, _LINE_END, AtLine(source.line))


def split_binary(source: Source) -> Iterator[Piece]:
    while source.skip(_BETWEEN):
        end = _DUMP_END if _DUMP_NUMBER.match(source.data, source.at) else _GROUP_END
        yield take_through(source, end, AtByte(source.offset))


def split_import(source: Source) -> Iterator[Piece]:
    while source.skip(_BETWEEN):
        piece = take_through(source, _GROUP_END, AtLine(source.line))
        # Whatever stands before the first record, or between two, is a comment.
        if piece.damage or b"\x1e" in piece.raw or b"\x1f" in piece.raw:
            yield piece


def parse(raw: bytes, guesser: Guesser, warnings: list[str]) -> Record:
    text = guesser.decode_text(raw.rstrip(b"\r\n\0\x1a\x1d"), UTF8, warnings)
    *lines, rest = _DUMP_MARKS.sub("", text).split(FIELD_MARK)
    if rest.strip():
        raise DamageError(Message("it breaks off in the middle of a field"), FETCH_AGAIN)
    return _record(filter(None, lines), warnings)


def parse_import(raw: bytes, guesser: Guesser, warnings: list[str]) -> Record:
    text = guesser.decode_text(raw.rstrip(b"\0\x1a\x1d"), UTF8, warnings)
    lines = [line for line in _LINE_BREAK.split(text) if line.strip() and line[0] not in "#'"]
    return _record([part for line in lines for part in line.split(FIELD_MARK) if part], warnings)


def _record(lines: Iterable[str], warnings: list[str]) -> Record:
    fields = []
    for line in lines:
        label, *parts = line.split(SUBFIELD_MARK)
        tag, _slash, occurrence = label.strip().partition("/")
        subfields = [(part[:1], part[1:]) for part in parts]
        fields.append(checked_field(tag, occurrence, subfields, warnings))
    return assemble(fields)


def serialise_normalized(record: Record) -> bytes:
    return _joined(writable_fields(record, _LINE_BREAK)) + b"\n"


def serialise_binary(record: Record) -> bytes:
    return _joined(writable_fields(record)) + b"\x1d"


def _joined(fields: list[Field]) -> bytes:
    lines = (f"{label_of(each)} {each.text[len(each.head) :]}{FIELD_MARK}" for each in fields)
    return "".join(lines).encode()
