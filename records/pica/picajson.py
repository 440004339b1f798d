"""PICA JSON: one record, an array of them or one to a line, bare or as {"record": ...}."""

import json
import re
from collections.abc import Iterator

from records.encodings.guessing import Guesser
from records.encodings.names import UTF8
from records.formats.errors import FETCH_AGAIN, DamageError
from records.formats.places import AtLine
from records.formats.source import Piece, Source
from records.limits import MARKUP_DEPTH
from records.messages import Message
from records.pica.assembly import TAG, assemble, checked_field, writable_fields
from records.record import Field, Record

_START = re.compile(rb"(?:\xef\xbb\xbf|\s)*[\[{]")
_FIELD = re.compile(rb'\[\s*"%b"\s*,\s*(?:null|"?/?[0-9]*"?)\s*,' % TAG.encode())
_BETWEEN = re.compile(rb"(?:[\s,\0\x1a\x1e]|\xef\xbb\xbf)+")
_ARRAY = re.compile(rb"\[(?=\s*(?:\{|\[\s*[\[\]]))")
_RECORD_START = re.compile(rb'(?:\{[^{}\[\]]*"record"\s*:\s*)?\[\s*\[\s*"[0-9]{3}')
_REMEDY = Message('Write a field as ["021A", null, "a", "Title"].')
_TOO_DEEP = Message(
    "the JSON is nested too deeply; the limit is %(limit)d levels", limit=MARKUP_DEPTH
)
_DECODER = json.JSONDecoder(parse_int=str, parse_float=str, strict=False)


def recognises(head: bytes) -> bool:
    return bool(_START.match(head) and _FIELD.search(head))


def split(source: Source) -> Iterator[Piece]:
    in_array = False
    while source.skip(_BETWEEN):
        if _ARRAY.match(source.data, source.at) or source.data.startswith(b"]", source.at):
            in_array = source.take(source.at + 1) == b"["
            continue
        place = AtLine(source.line)
        while (end := _value_end(source.data, source.at)) is None and source.widen():
            pass
        if end is not None:
            yield Piece(source.take(end), place)
            continue
        in_array = False
        if not source.data.rstrip().endswith((b"}", b"]")):
            yield source.take_unfinished(place)
        else:
            yield Piece(source.take(len(source.data)), place)
    if in_array:
        cause = Message("the file ends before its closing bracket, so records may be missing")
        yield Piece(b"", AtLine(source.line), damage=DamageError(cause, FETCH_AGAIN))


def parse(raw: bytes, guesser: Guesser, warnings: list[str]) -> Record:
    try:
        value = _DECODER.decode(guesser.decode_text(raw, UTF8, warnings))
    except json.JSONDecodeError as error:
        reason = error.msg.removesuffix(" at").removesuffix(" starting")
        raise DamageError(Message("not valid JSON (%(reason)s)", reason=reason)) from error
    except RecursionError as error:
        raise DamageError(_TOO_DEEP, _REMEDY) from error
    listed = value.get("record") if isinstance(value, dict) else value
    if not isinstance(listed, list):
        raise DamageError(Message("it is not a list of fields"), _REMEDY)
    return assemble([_field(number, item, warnings) for number, item in enumerate(listed, 1)])


def serialise(record: Record) -> bytes:
    fields = [
        [field.tag, field.head or None, *(part for pair in field.subfields for part in pair)]
        for field in writable_fields(record)
    ]
    line = json.dumps(fields, ensure_ascii=False, separators=(",", ":"))
    # Some programs end a line at these characters too.
    for character in "\x85\u2028\u2029":
        line = line.replace(character, f"\\u{ord(character):04x}")
    return f"{line}\n".encode()


def _value_end(data: bytes, start: int) -> int | None:
    """Where this value ends or, if it is broken, where the next record starts."""
    own = _RECORD_START.match(data, start)
    following = _RECORD_START.search(data, own.end() if own else start + 1)
    limit = following.start() if following else None
    try:
        # Latin-1 gives a character per byte, whatever the real encoding.
        return (
            start + _DECODER.raw_decode(data[start : limit if own else None].decode("latin-1"))[1]
        )
    except json.JSONDecodeError, RecursionError:
        return limit


def _field(number: int, item: object, warnings: list[str]) -> Field:
    if isinstance(item, list) and len(item) >= 2 and len(item) % 2 == 0:
        tag, occurrence, *rest = item
        if all(isinstance(part, str) for part in (tag, occurrence or "", *rest)):
            subfields = list(zip(rest[::2], rest[1::2], strict=True))
            return checked_field(tag, occurrence or "", subfields, warnings)
    raise DamageError(
        Message("field %(number)d is not a tag, an occurrence and pairs of texts", number=number),
        _REMEDY,
    )
