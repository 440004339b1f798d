"""MarcEdit and MARCMaker text: a line for each field, such as `=245  10$aSalt roads`."""

import re
from collections.abc import Iterator

from records.encodings.guessing import Guesser
from records.encodings.names import MARC8, UTF8
from records.formats import mnemonics
from records.formats.assembly import assemble
from records.formats.errors import DamageError
from records.formats.iso2709 import file_leader
from records.formats.lines import split_records
from records.formats.source import Piece, Source
from records.messages import Message
from records.record import SUBFIELD_MARK, Field, Record

LINE_END = re.compile(r"\r*\n|\r")
FIELD_LINE = re.compile(
    r"\ufeff?[ \t]*=(?P<tag>(?:\{\w+\}|[!-~]){3})(?:[ \xa0]{1,2}|\t|$|(?<=\d{3})(?=[\d\\]{2}\$))"
    r"(?P<text>.*)"
)

_START = re.compile(rb"(?:\A|[\r\n])(?:\xef\xbb\xbf)?[ \t]*=(?:LDR|\d{3})[ \t\xc2]")
# The start of a line, or a leader within one, which joining two files can leave.
_NEXT_LINE = re.compile(
    rb"(?<![\r\n])([\r\n][\s\x1a]*+)(?:\xef\xbb\xbf)?+(?:=(LDR|\d{3})|(?=.{4}))"
    rb"|(?:\xef\xbb\xbf)?=(?P<leader>LDR)  (?=\d{5})",
    re.DOTALL,
)
_BLANK_LINE = re.compile(rb"\n[ \t\r]*\n|\r[ \t]*\r(?!\n)")
_MISTYPED = re.compile(r"=\w{1,4}\s+\S{0,2}\$|\d{3}  [\d\\]{2}\$|00\d  \S")
_SUBFIELD = re.compile(r"\$(\{\w+\}|[^$]?)([^$]*)")
_REMEDY = Message("Start each field with =, its tag and two spaces.")


def recognises(head: bytes) -> bool:
    return not re.match(rb"(?:\xef\xbb\xbf|\s)*[<\[{]", head) and bool(_START.search(head[:1024]))


def split(source: Source) -> Iterator[Piece]:
    return split_records(source, _record_end)


def parse(raw: bytes, guesser: Guesser, warnings: list[str]) -> Record:
    if guesser.chosen == MARC8 or (not guesser.chosen and raw.isascii()):
        # Decoding now would let an escape to another script swallow the markup.
        text = re.sub(rb"[\x80-\xff]", lambda byte: b"{%X}" % byte[0][0], raw).decode()
    else:
        # The guesser knows subfields by their ISO 2709 mark.
        marked = re.sub(rb"(?<!\x1b)\$", SUBFIELD_MARK.encode(), raw)
        text = guesser.decode_text(marked, UTF8, warnings).replace(SUBFIELD_MARK, "$")
    lines = _unpadded(_unwrapped(text.rstrip("\0\x1a\r\n"), warnings), warnings)
    leader = leader_of(lines.pop(0)[1]) if lines and lines[0][0] in ("LDR", "000") else None
    references = leader is not None and leader[9:10] == " "
    fields = [field_of(tag, text, warnings, references=references) for tag, text in lines]
    return assemble(leader, fields, warnings)


def serialise(record: Record) -> bytes:
    lines = [f"=LDR  {mnemonics.encode(file_leader(record))}", *map(line_of, record.fields)]
    return ("\r\n".join(lines) + "\r\n\r\n").encode()


def line_of(field: Field) -> str:
    # A field may be tagged LDR, and must not be taken for the start of a record.
    tag = mnemonics.mnemonic("L") + "DR" if field.tag == "LDR" else _coded(field.tag)
    head, *subfields = field.text.split(SUBFIELD_MARK)
    return f"={tag}  " + "$".join([_coded(head), *map(mnemonics.encode, subfields)])


def leader_of(text: str) -> str:
    leader = mnemonics.decode(text.replace("\\", " "), [])
    return leader[:24] + leader[24:].rstrip()


def field_of(tag: str, text: str, warnings: list[str], *, references: bool = False) -> Field:
    """The field on one line, from the parts that FIELD_LINE finds."""
    unknown: list[str] = []

    def plain(value: str) -> str:
        return mnemonics.decode(value, unknown, references=references)

    tag = plain(tag.replace("\\", " "))
    head = text.partition("$")[0]
    # A control field has no subfields, unless it is laid out as a data field.
    if tag.startswith("00") and len(tag) == 3 and len(head) != 2:
        head = text
    subfields = [
        (plain(code), plain(value)) for code, value in _SUBFIELD.findall(text[len(head) :])
    ]
    field = Field.of(tag, plain(head.replace("\\", " ")), subfields)
    warnings.extend(
        Message("Field %(tag)s: %(word)s is no known mnemonic and was kept.", tag=tag, word=word)
        for word in unknown
    )
    if "\ufffd" in field.text and "\ufffd" not in text:
        warnings.append(
            Message(
                "Field %(tag)s: “\ufffd” marks a character that MARC-8 does not define.", tag=tag
            )
        )
    return field


def unwrapped(tag: str, start: str, rest: str) -> str:
    """A field's text with a wrapped line added. Lines wrap at a space or before a subfield."""
    return start + _continuation(tag, start, rest)


def _continuation(tag: str, start: str, rest: str) -> str:
    rest = rest.lstrip()
    unbroken = tag == "LDR" or tag.startswith("00") or start.endswith(" ") or rest.startswith("$")
    return rest if unbroken else f" {rest}"


def _coded(text: str) -> str:
    coded = mnemonics.encode(text).replace(" ", "\\")
    return re.sub(r"^\xa0", "{nbsp}", coded)


def _unwrapped(text: str, warnings: list[str]) -> list[tuple[str, str]]:
    # In parts, since joining at every line would copy a long field over and over.
    lines: list[tuple[str, list[str]]] = []
    for line in filter(str.strip, LINE_END.split(text)):
        if found := FIELD_LINE.match(line):
            lines.append((found["tag"], [found["text"]]))
        elif not lines or _MISTYPED.match(line):
            raise DamageError(Message("“%(text)s” is not a field", text=line[:40]), _REMEDY)
        else:
            tag, parts = lines[-1]
            parts.append(_continuation(tag, parts[-1], line))
            warnings.append(
                Message(
                    "Field %(tag)s: a line with no tag was read as part of this field.", tag=tag
                )
            )
    return [(tag, "".join(parts)) for tag, parts in lines]


def _unpadded(lines: list[tuple[str, str]], warnings: list[str]) -> list[tuple[str, str]]:
    """A value may end in a space, so only blanks that even the leader has are padding."""
    padding = lines[0][1][24:] if lines and lines[0][0] == "LDR" else ""
    if not padding.isspace() or not all(text.endswith(padding) for _, text in lines):
        return lines
    warnings.append(Message("Blanks at the end of every line were dropped."))
    return [(tag, text.removesuffix(padding)) for tag, text in lines]


def _record_end(data: bytes, start: int) -> int | None:
    """At the next leader, or at a blank line after which the tags do not simply go on."""
    previous = data[start + 1 : start + 4].replace(b"LDR", b"000")
    double_spaced = None
    for found in _NEXT_LINE.finditer(data, start + 1):
        gap, tag, leader = found.groups()
        if leader or tag == b"LDR":
            return found.start()
        blank = bool(_BLANK_LINE.search(gap))
        if double_spaced is None:
            double_spaced = blank
        if double_spaced:
            restarts = tag in (b"000", b"001") and tag < previous
        else:
            restarts = tag is None or tag < previous
        if blank and restarts:
            return found.start()
        previous = tag or previous
    return None
