"""MARC-in-JSON: one object, an array of them, or one after another."""

import json
import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import accumulate

from records.encodings.guessing import Guesser
from records.encodings.names import UTF8
from records.formats.assembly import assemble, control_field, data_field, indicators_of
from records.formats.errors import FETCH_AGAIN, DamageError
from records.formats.iso2709 import file_leader
from records.formats.places import AtLine, in_field
from records.formats.source import Piece, Source
from records.limits import MARKUP_DEPTH
from records.messages import Message
from records.record import Field, Record

_START = re.compile(rb"(?:\xef\xbb\xbf|\s)*[\[{]")
_KEY = re.compile(rb'"(?:leader|subfields)"\s*:|"fields"\s*:\s*\[\s*\{\s*"\d{3}"')
_BETWEEN = re.compile(rb"(?:[\s,\0\x1a\x1e]|\xef\xbb\xbf)+")
# An object that reaches "leader" or "fields" with only simple members before it, or a new line
# that holds a whole object.
_RECORD_START = re.compile(
    rb'\{(?:\s*"[^"\n]*+"\s*:\s*(?:"[^"\n]*+"|[\w.-]++)\s*,)*+\s*"(?:leader|fields)"\s*:'
    rb'|(?<=\n)\{(?=[^\n]*"leader")'
)
_STRING_OR_BRACKET = re.compile(r'"(?:[^"\\]|\\.)*+"?|([\[\]{}])', re.DOTALL)
_REMEDY = Message("Export the records as MARC-in-JSON.")
_TOO_DEEP = Message(
    "the JSON is nested too deeply; the limit is %(limit)d levels", limit=MARKUP_DEPTH
)
# Names a value, which is rarely needed.
_What = Callable[[], str]
_KEYS = frozenset({"leader", "fields", "ind1", "ind2", "subfields"})

# Objects come as tuples of pairs, because a dict would drop a repeated tag or subfield code.
_DECODER = json.JSONDecoder(object_pairs_hook=tuple, parse_int=str, parse_float=str, strict=False)


def recognises(head: bytes) -> bool:
    return bool(_START.match(head) and _KEY.search(head))


def split(source: Source) -> Iterator[Piece]:
    in_array, may_open = False, True
    while source.skip(_BETWEEN):
        first = source.data[source.at : source.at + 1]
        if first in (b"[", b"]"):
            # A stray bracket among records that are in no array opens none.
            opens = source.take(source.at + 1) == b"["
            in_array, may_open = opens and (may_open or in_array), in_array and not opens
            continue
        may_open = False
        place = AtLine(source.line)
        while (end := _value_end(source.data, source.at)) is None and source.widen():
            pass
        if end is not None:
            yield Piece(source.take(end), place)
        elif not source.data.rstrip().endswith((b"}", b"]")):
            in_array = False
            yield source.take_unfinished(place)
        else:
            in_array = False
            yield Piece(source.take(len(source.data)), place)
    if in_array:
        cause = Message("the file ends before its closing bracket, so records may be missing")
        yield Piece(b"", AtLine(source.line), damage=DamageError(cause, FETCH_AGAIN))


def parse(raw: bytes, guesser: Guesser, warnings: list[str]) -> Record:
    try:
        value = _DECODER.decode(guesser.decode_text(raw, UTF8, warnings))
    except json.JSONDecodeError as error:
        if _depth(error.doc[: error.pos]) > MARKUP_DEPTH:
            raise DamageError(_TOO_DEEP, _REMEDY) from error
        reason = error.msg.removesuffix(" at").removesuffix(" starting")
        raise DamageError(Message("not valid JSON (%(reason)s)", reason=reason)) from error
    except RecursionError as error:
        raise DamageError(_TOO_DEEP, _REMEDY) from error
    members = _members(value, lambda: Message("the record"))
    leader, listed = members.get("leader"), members.get("fields")
    if not isinstance(listed, list):
        raise DamageError(Message('it has no list of "fields"'), _REMEDY)
    fields = [
        _field(tag, content, warnings)
        for item in listed
        for tag, content in _pairs(item, lambda: Message("a field"))
    ]
    return assemble(
        None if leader is None else _string(leader, lambda: Message("the leader")), fields, warnings
    )


def serialise(record: Record) -> bytes:
    fields = [{field.tag: _content(field)} for field in record.fields]
    value = {"leader": file_leader(record), "fields": fields}
    line = json.dumps(value, ensure_ascii=False, separators=(",", ":"))
    # Some programs end a line at these characters too.
    for character in "\x85\u2028\u2029":
        line = line.replace(character, f"\\u{ord(character):04x}")
    return f"{line}\n".encode()


def _content(field: Field) -> object:
    if field.is_control:
        return field.text
    first, second = list(indicators_of(field))
    subfields = [{code: value} for code, value in field.subfields]
    return {"ind1": first, "ind2": second, "subfields": subfields}


def _value_end(data: bytes, start: int) -> int | None:
    """Where this value ends or, if it is broken, where the next record starts."""
    following = _RECORD_START.search(data, start + 1)
    limit = following.start() if following else None
    try:
        # Latin-1 gives a character per byte, whatever the real encoding.
        return start + _DECODER.raw_decode(data[start:limit].decode("latin-1"))[1]
    except json.JSONDecodeError, RecursionError:
        return limit


def _field(tag: str, content: object, warnings: list[str]) -> Field:
    if isinstance(content, str):
        return control_field(tag, content, warnings)
    what = partial(in_field, tag)
    members = _members(content, what)
    listed = members.get("subfields")
    if not isinstance(listed, list):
        raise DamageError(Message('it has no list of "subfields"'), _REMEDY, place=what())
    indicators = [
        _string(members.get(key) or "", partial(_part, key, tag)) for key in ("ind1", "ind2")
    ]
    subfields = [
        (code, _string(value, partial(_part, f"${code}", tag)))
        for item in listed
        for code, value in _pairs(item, partial(_subfield, tag))
    ]
    return data_field(tag, indicators, subfields, warnings)


def _part(part: str, tag: str) -> str:
    return Message("%(part)s of field %(tag)s", part=part, tag=tag)


def _subfield(tag: str) -> str:
    return Message("a subfield of field %(tag)s", tag=tag)


def _pairs(value: object, what: _What) -> tuple[tuple[str, object], ...]:
    if not isinstance(value, tuple):
        raise DamageError(Message("%(what)s is not a JSON object", what=what()), _REMEDY)
    return value


def _members(value: object, what: _What) -> dict[str, object]:
    pairs = _pairs(value, what)
    members = dict(pairs)
    if len(members) < len(pairs):
        raise DamageError(Message("%(what)s repeats a JSON key", what=what()), _REMEDY)
    if not _KEYS.issuperset(members):
        _check_depth(pairs)
    return members


def _depth(text: str) -> int:
    """Of broken JSON. The decoder itself goes as deep as the machine's stack allows."""
    brackets = filter(None, _STRING_OR_BRACKET.findall(text))
    return max(accumulate(1 if each in "[{" else -1 for each in brackets), default=0)


def _check_depth(value: object) -> None:
    """MARC's own members have a fixed shape; this bounds whatever else an object carries."""
    level = [value]
    for _ in range(MARKUP_DEPTH):
        arrays = [item for each in level if isinstance(each, list) for item in each]
        level = arrays + [item for each in level if isinstance(each, tuple) for _, item in each]
        if not level:
            return
    raise DamageError(_TOO_DEEP, _REMEDY)


def _string(value: object, what: _What) -> str:
    if not isinstance(value, str):
        raise DamageError(Message("%(what)s is not text", what=what()), _REMEDY)
    return value
