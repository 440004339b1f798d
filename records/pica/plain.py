"""PICA Plain: a field to a line, a blank line between records. WinIBW downloads are a dialect."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from records.encodings.guessing import Guesser
from records.encodings.names import UTF8
from records.formats.errors import DamageError, DoesNotFitError
from records.formats.places import AtLine
from records.formats.source import Piece, Source
from records.messages import Message
from records.pica.assembly import (
    LABEL,
    TAG,
    assemble,
    checked_field,
    label_of,
    take_through,
    writable_fields,
)
from records.record import Field, Record

LINE_END = re.compile(r"\r*\n|\r")
FIELD_LINE = re.compile(
    rf"(?P<sign>[-+]?)\s*(?P<tag>{TAG})(?:/(?P<occurrence>[0-9]+))?\s*(?P<text>[$ƒ].*)"
)
NOT_A_FIELD = re.compile(r"SET:|Eingabe:|Warnung:|#|[\s\x1a\0]*\Z")

_START = re.compile(
    rb"(?:\A(?:\xef\xbb\xbf)?|[\r\n])[-+]?[ \t]*%b[ \t]*(?:\$|\xc6\x92|\x83)\w" % LABEL.encode()
)
_BETWEEN = re.compile(rb"(?:[\s\0\x1a]|\xef\xbb\xbf)+")
_END = re.compile(rb"(?>\r*\n|\r)(?:[ \t]*[\r\n]|(?=SET:|\xef\xbb\xbf))")
_ONLY_REMARKS = re.compile(rb"(?:(?:SET:|Eingabe:|#)[^\r\n]*+\s*+)+")
_SUBFIELD = re.compile(r"\$(.?)((?:[^$]++|\$\$)*+)")
_WINIBW_LINE = re.compile(rf"(?:\A|[\r\n]){LABEL} ƒ")
_PPN = re.compile(r"[0-9]{8,9}[0-9X]")
_LINE_BREAK = re.compile(r"[\r\n]")
REMEDY = Message("Write a field on one line, as 021A $aTitle, and a dollar sign as $$.")


class Line(NamedTuple):
    sign: str
    tag: str
    occurrence: str
    subfields: list[tuple[str, str]]


def recognises(head: bytes) -> bool:
    if head.removeprefix(b"\xef\xbb\xbf").lstrip().startswith((b"<", b"[", b"{", b"=")):
        return False
    return bool(_START.search(head[:8192]))


def split(source: Source) -> Iterator[Piece]:
    while source.skip(_BETWEEN):
        piece = take_through(source, _END, AtLine(source.line))
        if not _ONLY_REMARKS.fullmatch(piece.raw):
            yield piece


def parse(raw: bytes, guesser: Guesser, warnings: list[str]) -> Record:
    lines = []
    whole = guesser.decode_text(raw.rstrip(b"\0\x1a"), UTF8, warnings)
    for text in LINE_END.split(whole):
        if text.startswith("Warnung:"):
            warnings.append(
                Message("WinIBW noted: %(text)s", text=text.removeprefix("Warnung:").strip())
            )
        elif not NOT_A_FIELD.match(text):
            lines.append(parse_line(text))
    if any(line.sign for line in lines):
        warnings.append(
            Message(
                "This is a PICA Patch, so it may be only part of a record. Fields marked with a "
                "minus were left out."
            )
        )
        lines = [line for line in lines if line.sign != "-"]
    if is_spaced([line.subfields for line in lines]):
        warnings.append(Message("The spaces around every subfield code were taken as layout."))
        lines = [unspaced(line) for line in lines]
    if (
        _WINIBW_LINE.search(whole)
        and (parted := [_with_links_parted(line) for line in lines]) != lines
    ):
        warnings.append(
            Message("WinIBW runs a link and its name together in $9. The name was put in $8.")
        )
        lines = parted
    return assemble([checked_field(*line[1:], warnings) for line in lines])


def parse_line(text: str) -> Line:
    found = FIELD_LINE.fullmatch(text)
    if not found:
        raise DamageError(
            Message("“%(text)s” is not a PICA+ field", text=text.strip()[:40]), REMEDY
        )
    if found["text"][0] == "ƒ":
        subfields = [(part[:1], part[1:]) for part in found["text"].split("ƒ")[1:]]
    else:
        parts = _SUBFIELD.findall(found["text"])
        subfields = [(code, value.replace("$$", "$")) for code, value in parts]
    return Line(found["sign"], found["tag"], found["occurrence"] or "", subfields)


def _with_links_parted(line: Line) -> Line:
    subfields = []
    for code, value in line.subfields:
        # A name may start with a digit or an X, so the check digit says where the PPN ends.
        is_joined = code == "9" and not _PPN.fullmatch(value)
        ppn = next(filter(_is_ppn, (value[:10], value[:9])), "") if is_joined else ""
        subfields += [(code, ppn), ("8", value[len(ppn) :])] if ppn else [(code, value)]
    return line._replace(subfields=subfields)


def _is_ppn(text: str) -> bool:
    if not _PPN.fullmatch(text):
        return False
    digits = map("0123456789X".index, reversed(text))
    return sum(weight * digit for weight, digit in enumerate(digits, 1)) % 11 == 0


def is_spaced(fields: list[list[tuple[str, str]]]) -> bool:
    """Whether the whole record is laid out for reading, as in `021A $a Title $h Author`."""
    return bool(fields) and all(
        all(value.startswith(" ") for _code, value in subfields)
        and all(value.endswith(" ") for _code, value in subfields[:-1])
        for subfields in fields
    )


def unspaced(line: Line) -> Line:
    *others, (last_code, last) = line.subfields
    subfields = [*((code, value[1:-1]) for code, value in others), (last_code, last[1:])]
    return line._replace(subfields=subfields)


def line_of(field: Field) -> str:
    text = "".join(f"${code}{value.replace('$', '$$')}" for code, value in field.subfields)
    return f"{label_of(field)} {text}"


def serialise(record: Record) -> bytes:
    fields = writable_fields(record, _LINE_BREAK)
    if is_spaced([field.subfields for field in fields]):
        raise DoesNotFitError(
            Message(
                "every value is padded with spaces, which would be read as layout. Export it "
                "as PICA JSON."
            )
        )
    return "".join([*(f"{line_of(field)}\n" for field in fields), "\n"]).encode()
