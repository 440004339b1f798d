"""Aleph sequential: a line for each field, such as `000000004 24510 L $$aSalt roads`."""

import re
from collections.abc import Iterator

from records.encodings.guessing import Guesser
from records.encodings.names import UTF8
from records.formats.assembly import assemble
from records.formats.errors import DamageError
from records.formats.lines import split_records
from records.formats.source import Piece, Source
from records.messages import Message
from records.record import SUBFIELD_MARK, Field, Record

_START = re.compile(rb"(?:\xef\xbb\xbf|\s)*\d{9} \w{3}[ -~]{2} [A-Z] ")
_NUMBERED = re.compile(rb"(?:\xef\xbb\xbf)?(?<!\d)(\d{9}) (\w{3})[ -~]{2} [A-Z] ")
_LINE = re.compile(r"\d{9} (?P<tag>[!-~]{3})(?P<indicators>..) [A-Z](?: (?P<text>.*))?")
# Aleph cuts a long field into lines. Each later one opens with $$9^^ if it goes on with the same
# subfield, and with $$9^ if it starts another.
_CONTINUED = re.compile(r"\$\$9\^(?:(?P<same>\^\$\$.)|(?=\$\$))")
_REMEDY = Message("Start each line with the system number, the tag, two indicators and L.")


def recognises(head: bytes) -> bool:
    return bool(_START.match(head))


def split(source: Source) -> Iterator[Piece]:
    return split_records(source, _record_end)


def parse(raw: bytes, guesser: Guesser, warnings: list[str]) -> Record:
    text = guesser.decode_text(raw, UTF8, warnings).rstrip("\0\x1a\r\n")
    leader = None
    # In parts, since joining at every line would copy a long field over and over.
    fields: list[tuple[str, list[str]]] = []
    for line in filter(str.strip, re.split(r"[\r\n]+", text)):
        if not (found := _LINE.fullmatch(line)):
            raise DamageError(Message("“%(text)s” is not a field", text=line[:40]), _REMEDY)
        tag, content = found["tag"], found["text"] or ""
        if tag == "LDR":
            leader = content.replace("^", " ")
        elif (more := _CONTINUED.match(content)) and fields and fields[-1][0] == tag:
            parts = fields[-1][1]
            if more["same"]:
                parts[-1:] = [parts[-1].removesuffix("^"), " "]
            parts += filter(None, [_marked(content[more.end() :])])
        elif tag.startswith("00") and not content.startswith("$$"):
            fields.append((tag, [content.replace("^", " ")]))
        elif tag.isdigit() or content.startswith("$$"):
            fields.append((tag, [found["indicators"] + _marked(content)]))
        else:
            fields.append((tag, [content]))
    return assemble(leader, (Field(tag, "".join(parts)) for tag, parts in fields), warnings)


def _marked(text: str) -> str:
    # Of three dollar signs in a row, the first ends the value before.
    return re.sub(r"\$\$(?!\$)", SUBFIELD_MARK, text)


def _record_end(data: bytes, start: int) -> int | None:
    """Where the system number changes or, as new records may share one, a leader comes again."""
    number = None
    seen = set()
    for line in _NUMBERED.finditer(data, start):
        number = number or line[1]
        if line[1] != number or line[2] in seen:
            return line.start()
        if line[2] in (b"FMT", b"LDR"):
            seen.add(line[2])
    return None
