"""ISO 2709, the binary MARC of .mrc files."""

import re
from collections.abc import Iterator
from functools import lru_cache
from struct import Struct

from records.encodings import names, stray_bytes
from records.encodings.guessing import Guess, Guesser
from records.encodings.names import ISO_5426, MARC8, UTF8
from records.formats.assembly import assemble, finish, flavour_of
from records.formats.errors import CHOOSE_ENCODING, FETCH_AGAIN, DamageError, DoesNotFitError
from records.formats.iso2709_directory import FIELD_END, bounds, locate
from records.formats.places import AtByte, in_field
from records.formats.source import Piece, Source
from records.messages import Message
from records.record import FIELD_MARK, Field, Flavour, Record

RECORD_END = b"\x1d"
MAX_RECORD_LENGTH = 99_999
MAX_FIELD_LENGTH = 9_999

_PADDING = re.compile(rb"(?:[\0\t\n\r\x1a\x1d\x1e]|\xef\xbb\xbf)+| +(?! )")
_BLANK_LENGTH = re.compile(rb" {1,5}\d{0,4}(?<=[ \d]{5})[a-z][ -~]{6}\d{5}")
_LEADER_AND_ENTRIES = rb"\d{5}[a-zA-Z ][ -~]{4}22\d{5}[ -~]{7}(?:\w{3}\d{9})++"
_LEADER = re.compile(_LEADER_AND_ENTRIES + FIELD_END)
_DIRECTORY_END = re.compile(rb"[ -~]{3}\d{9}\x1e")
_IRREGULAR_FIELD = re.compile(rb"\x1e(?![0-9A-Za-z]{3}[ -~][ -~]\x1f|00\d)")
_IRREGULAR_SUBFIELD = re.compile(rb"\x1f(?![!-~])")
_PRINTABLE = re.compile(rb"[ -~]{24}")
_UNIMARC_100 = re.compile(r"\x1e100..\x1fa([^\x1e\x1f]*)")
_ESCAPE = b"\x1b"
_LENGTH_BEFORE_TERMINATOR = {b"%04d" % (length + 1): length for length in range(MAX_FIELD_LENGTH)}
# Python refuses to read a number of more than 4,300 digits.
_MOST_REGULAR_FIELDS = 800
_PADDED = Message("Padding or a byte-order mark beside the record was skipped.")


def recognises(head: bytes) -> bool:
    return bool(_DIRECTORY_END.search(head) or re.match(_LEADER_AND_ENTRIES, head))


def split(source: Source) -> Iterator[Piece]:
    resaved = (
        Message("The file was saved as %(encoding)s.", encoding=source.wide_encoding[:6].upper()),
    )
    always = resaved if source.wide_encoding else ()
    source.counts_lines = False
    padded = _skip_padding(source)
    while source.fill():
        if not padded:
            yield from _regular_run(source, always)
        place = AtByte(source.offset)
        while (end := _record_end(source.data, source.at)) is None and source.widen():
            pass
        raw = source.take(end or len(source.data))
        padded = _skip_padding(source) or padded
        yield Piece(raw, place, (*always, _PADDED) if padded else always)
        padded = False
        if end is None and _lacks_only_its_end(raw) and not source.damage:
            cause = Message(
                "the file stops short of its last record's end, so records may be missing"
            )
            yield Piece(b"", AtByte(source.offset), damage=DamageError(cause, FETCH_AGAIN))


def _regular_run(source: Source, warnings: tuple[str, ...]) -> Iterator[Piece]:
    """The records in view that end where their length says, with another straight after."""
    data, start = source.data, source.at
    while (end := data.find(RECORD_END, start) + 1) and data[end : end + 1].isdigit():
        if data[start : start + 5] != b"%05d" % (end - start):
            break
        place = AtByte(source.offset)
        source.at = end
        yield Piece(data[start:end], place, warnings)
        if source.data is not data:
            break
        start = end
    source.fill()


def parse(raw: bytes, guesser: Guesser, warnings: list[str]) -> Record:
    return parse_regular(raw, guesser.chosen) or parse_carefully(raw, guesser, warnings)


def parse_regular(raw: bytes, encoding: str | None = None) -> Record | None:
    """The record if it is well-formed UTF-8 with its fields in order, or else None.

    This is the hot path of every load, so nothing in it loops over fields in Python.
    """
    if not raw.endswith(b"\x1e\x1d"):
        return None
    head, *fields, end = raw.split(FIELD_END)
    base, count = len(head) + 1, len(fields)
    if end != RECORD_END or base != 25 + 12 * count or not 0 < count <= _MOST_REGULAR_FIELDS:
        return None
    if raw[:5] + raw[12:17] != b"%05d%05d" % (len(raw), base) or not _PRINTABLE.match(raw):
        return None

    entries = _directory_layout(count).unpack_from(head, 24)
    lengths, starts = entries[1::3], b"".join(entries[2::3])
    if list(map(_LENGTH_BEFORE_TERMINATOR.get, lengths)) != list(map(len, fields)):
        return None
    # Read as numbers with five digits to a field, starts plus lengths must equal the starts moved
    # along by one field, with the total at the end. One sum thus checks every start.
    if not starts.isdigit():
        return None
    if int(starts) * (10**5 - 1) != int(b"0".join(lengths)) - (len(raw) - base - 1):
        return None

    parts = [FIELD_END] * (3 * count + 1)
    parts[0] = head[:24]
    parts[2::3] = entries[::3]
    parts[3::3] = fields
    data = b"".join(parts)
    if _ESCAPE[0] in data or RECORD_END[0] in data:
        return None
    if _IRREGULAR_FIELD.search(data) or _IRREGULAR_SUBFIELD.search(data):
        return None
    try:
        text = data.decode()
    except UnicodeDecodeError:
        return None
    if encoding == UTF8 or (text.isascii() and (text[9] == "a" or "&#x" not in text)):
        return finish(text)
    return finish(text) if not encoding and _declared_encoding(text) != MARC8 else None


def parse_carefully(raw: bytes, guesser: Guesser, warnings: list[str]) -> Record:
    start, base = bounds(raw, warnings)
    if raw.endswith(RECORD_END):
        body = raw[base:-1]
    else:
        warnings.append(Message("The record has no terminator."))
        body = raw[base:].rstrip(b"\0\r\n\x1a ")
    if len(raw) > MAX_RECORD_LENGTH:
        warnings.append(
            Message(
                "At %(count)s bytes, the record is longer than ISO 2709 allows.", count=len(raw)
            )
        )
    elif raw[:5] != b"%05d" % len(raw) and raw.endswith(RECORD_END):
        warnings.append(
            Message(
                "The leader gives the wrong length; the record has %(count)s bytes.", count=len(raw)
            )
        )
    if raw[12:17] != b"%05d" % base:
        warnings.append(Message("The leader gives the wrong base address."))

    leader = raw[:start].decode("latin-1")
    located = [
        (tag.decode("latin-1"), data) for tag, data in locate(raw[start : base - 1], body, warnings)
    ]
    outline = FIELD_MARK.join(
        [leader[:24].ljust(24), *(tag + data.decode("latin-1") for tag, data in located)]
    )
    guess = guesser.for_iso2709(body, _declared_encoding(outline))
    if guess.encoding != MARC8 and _ESCAPE in body:
        warnings.append(
            Message("The text holds remains of MARC-8 escape codes. Check it for garbling.")
        )
    if guess.warning:
        warnings.append(guess.warning)
    fields = [Field(tag, _decoded(tag, data, guess, warnings)) for tag, data in located]
    record = assemble(leader, fields, warnings)
    is_transcoded = guess.encoding != UTF8 and (not body.isascii() or _ESCAPE in body)
    return _marked_as_unicode(record) if is_transcoded else record


def serialise(record: Record) -> bytes:
    lines = record.text.split(FIELD_MARK)[1:]
    fields = [line[3:].encode() + FIELD_END for line in lines]
    directory = []
    start = 0
    for line, field in zip(lines, fields, strict=True):
        if len(field) > MAX_FIELD_LENGTH:
            raise _too_long(in_field(line[:3]), len(field), MAX_FIELD_LENGTH)
        directory.append(f"{line[:3]}{len(field):04d}{start:05d}")
        start += len(field)
    length, _ = _measure(record)
    if length > MAX_RECORD_LENGTH:
        raise _too_long("it", length, MAX_RECORD_LENGTH)
    head = file_leader(record) + "".join(directory)
    if not head.isascii() or "\x1d" in record.text:
        raise DoesNotFitError(
            Message("it has a character that breaks ISO 2709. Export it as JSON.")
        )
    return b"".join([head.encode(), FIELD_END, *fields, RECORD_END])


def file_leader(record: Record) -> str:
    """The leader with the length and base address of ISO 2709, or 99999 where they overflow."""
    length, base = (min(number, MAX_RECORD_LENGTH) for number in _measure(record))
    return f"{length:05d}{record.text[5:12]}{base:05d}{record.text[17:24]}"


def _measure(record: Record) -> tuple[int, int]:
    count = record.text.count(FIELD_MARK)
    # The text already holds the leader, the tags and a separator for each field.
    return len(record.text.encode()) + 9 * count + 2, 24 + 12 * count + 1


def _too_long(what: str, length: int, limit: int) -> DoesNotFitError:
    return DoesNotFitError(
        Message(
            "%(what)s has %(length)s bytes and ISO 2709 holds %(limit)s. Export it as "
            "MARCXML or JSON.",
            what=what,
            length=length,
            limit=limit,
        )
    )


@lru_cache(maxsize=256)
def _directory_layout(count: int) -> Struct:
    return Struct("3s4s5s" * count)


def _lacks_only_its_end(raw: bytes) -> bool:
    """Whether the record can be read although the file was cut within its two terminators."""
    return raw[:5].isdigit() and int(raw[:5]) - len(raw) in (1, 2)


def _skip_padding(source: Source) -> bool:
    if source.data[source.at : source.at + 1].isdigit():
        return False
    start = source.offset
    while source.fill() and (padding := _PADDING.match(source.data, source.at)):
        end = padding.end()
        # Spaces may stand for the leading zeros, or the whole, of the next record's length.
        for at in range(max(source.at, end - 5), end):
            if _BLANK_LENGTH.match(source.data, at) and source.data[at + 5 : at + 6].isalpha():
                source.at = at
                return source.offset > start
        source.at = end
    return source.offset > start


def _record_end(data: bytes, start: int) -> int | None:
    """Where the record ends: at its terminator, unless the length or the next leader disagrees."""
    end = data.find(RECORD_END, start) + 1
    digits = data[start : start + 5]
    declared = start + int(digits) if digits.isdigit() else start
    if end and declared == end:
        return end
    if following := _LEADER.search(data, start + 1, end or len(data)):
        return following.start()
    if 0 < end < declared and data[declared - 1 : declared] == RECORD_END:
        # A terminator inside a field, unless the length merely happens to reach another record's.
        return end if _DIRECTORY_END.search(data, end, declared) else declared
    return end or None


def _declared_encoding(text: str) -> str | None:
    """The encoding that a record claims, in the MARC 21 leader or in UNIMARC's field 100."""
    if flavour_of(text) is Flavour.MARC21:
        return {"a": UTF8, " ": MARC8}.get(text[9])
    coded = _UNIMARC_100.search(text)
    at = _character_sets_at(text)
    sets = (coded[1][at : at + 2], coded[1][at + 2 : at + 4]) if coded else ("", "")
    if sets[0] == "50":
        return UTF8
    return ISO_5426 if "03" in sets else None


def _character_sets_at(text: str) -> int:
    """Where UNIMARC's 100$a has its four two-digit character sets; authorities differ."""
    return 13 if text[6] in "xyz" else 26


def _marked_as_unicode(record: Record) -> Record:
    """The record with a UNIMARC 100$a that tells the next reader the truth."""
    text = record.text
    coded = _UNIMARC_100.search(text) if record.flavour is Flavour.UNIMARC else None
    if not coded or len(coded[1]) < _character_sets_at(text) + 2:
        return record
    start = coded.start(1) + _character_sets_at(text)
    end = min(start + 8, coded.end())
    return Record(text[:start] + "50".ljust(end - start) + text[end:], record.flavour)


def _decoded(tag: str, data: bytes, guess: Guess, warnings: list[str]) -> str:
    encoding = guess.encoding
    try:
        return names.decode(data, encoding)
    except UnicodeDecodeError as error:
        if guess.has_stray_bytes:
            warnings.append(
                Message("Field %(tag)s: byte %(bytes)s", tag=tag, bytes=stray_bytes.warning(data))
            )
            return data.decode(UTF8, "replace")
        if encoding != MARC8:
            cause = Message("not valid %(encoding)s", encoding=names.label(encoding))
            raise DamageError(cause, CHOOSE_ENCODING, place=in_field(tag)) from error
        undefined = data[error.start : error.end].hex(" ").upper()
        warnings.append(
            Message(
                "Field %(tag)s: MARC-8 does not define %(undefined)s; “\ufffd” marks the place.",
                tag=tag,
                undefined=undefined,
            )
        )
        return names.decode(data, encoding, "replace")
