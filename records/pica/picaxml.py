"""PICA XML and the DNB's PPXML, alone or inside an SRU or OAI-PMH response.

Records are cut out before they are parsed. A broken one therefore costs no other, and the parser
never sees a DOCTYPE, so there is no entity to resolve and no address to fetch.
"""

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING
from xml.sax.saxutils import escape

from records.encodings.guessing import Guesser
from records.encodings.names import UTF8, standard_name
from records.formats.errors import FETCH_AGAIN, DamageError, deletion
from records.formats.places import AtLine, in_field
from records.formats.source import Piece, Source
from records.formats.xml_errors import damage_of
from records.messages import Message
from records.pica.assembly import TAG, assemble, checked_field, writable_fields
from records.record import Field, Record

if TYPE_CHECKING:
    from lxml import etree

OPENING = (
    b'<?xml version="1.0" encoding="UTF-8"?>\n<collection xmlns="info:srw/schema/5/picaXML-v1.0">\n'
)
CLOSING = b"</collection>\n"

_PREFIX = rb"(?:[\w.-]++:)?"
_START = re.compile(rb"(?:\xef\xbb\xbf|\s)*<")
_FIELD = re.compile(rb"(?:<|&lt;)%b(?:datafield|tag)\s" % _PREFIX)
_PICA_TAG = re.compile(rb"""[^<>]*?\b(?:tag|id)\s*=\s*(?:["']|&quot;)%b["'&]""" % TAG.encode())
_MARKUP = re.compile(
    rb"(?s)<!--.*?(?:-->|\Z)|<!\[CDATA\[.*?(?:\]\]>|\Z)"
    rb"|(?P<record><(?P<end>/)?%brecord(?:\s[^<>]*)?>)" % _PREFIX
)
_COMMENT = re.compile(rb"(?s)<!--.*?-->")
_ROOT = re.compile(rb"(?s)<!--.*?-->|<([A-Za-z_][\w.:-]*)")
_DECLARATION = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
_PREFIXES = re.compile(r"[<\s]([A-Za-z_][A-Za-z0-9_.-]*+):[A-Za-z_]")
_FORBIDDEN = re.compile(r"[\0-\x08\x0b\x0c\x0e-\x1d\ufffe\uffff]")
_IN_TEXT = {"\r": "&#13;"}


def recognises(head: bytes) -> bool:
    first = _FIELD.search(head) if _START.match(head) else None
    return bool(first and _PICA_TAG.match(head, first.end()))


def split(source: Source) -> Iterator[Piece]:
    """Envelopes are called `record` too, so a record is the innermost element of that name."""
    root = next((found[1] for found in _ROOT.finditer(source.data) if found[1]), b"")
    root_end = re.compile(rb"</%b\s*>" % re.escape(root))
    is_closed = False
    while source.fill():
        place = AtLine(source.line)
        first = _MARKUP.match(source.data, source.at)
        opened = bool(first and first["record"] and not first["end"])
        tag = _next_tag(source, 1 if opened else 0)
        if tag is None and opened:
            is_closed = True
            yield source.take_unfinished(place)
            continue
        end = len(source.data) if tag is None else tag.end() if tag["end"] else tag.start()
        raw = source.take(end)
        is_closed = bool(root_end.search(raw)) or (is_closed and not opened)
        if opened and tag and tag["end"]:
            yield Piece(raw, place)
        elif _FIELD.search(_COMMENT.sub(b"", raw)):
            cause = (
                Message("its closing </record> tag is missing")
                if opened
                else Message("its opening <record> tag is missing")
            )
            yield Piece(raw, place, damage=DamageError(cause))
    if not is_closed:
        cause = Message("the file ends before its closing tag, so records may be missing")
        yield Piece(b"", AtLine(source.line), damage=DamageError(cause, FETCH_AGAIN))


def parse(raw: bytes, guesser: Guesser, warnings: list[str]) -> Record:
    declaration = _DECLARATION.match(guesser.head)
    declared = standard_name(declaration[1].decode()) if declaration else None
    # A declaration that could be read as ASCII is not in UTF-16, whatever it claims.
    encoding = declared if declared and not declared.startswith("utf") else UTF8
    element = _element(guesser.decode_text(raw, encoding, warnings))
    if packed := element.findtext(".//{*}recordData", "").strip():
        element = _element(re.sub(r"^<\?xml[^>]*>", "", packed))
    if element.find(".//{*}header[@status='deleted']") is not None:
        name = element.findtext(".//{*}header/{*}identifier", "").strip()
        raise DamageError(deletion(name), Message("Check whether to withdraw your copy."))
    fields: list[Field] = []
    for child in element.iter("{*}datafield", "{*}tag", "{*}owner"):
        if str(child.tag).rpartition("}")[2] != "owner":
            fields.append(_field(child, warnings))
        elif child.get("iln") and child.find(".//{*}tag[@id='101@']") is None:
            fields.append(checked_field("101@", "", [("a", child.get("iln", ""))], warnings))
    return assemble(fields)


def serialise(record: Record) -> bytes:
    lines = ["<record>"]
    for field in writable_fields(record, _FORBIDDEN):
        occurrence = f' occurrence="{field.head}"' if field.head else ""
        lines.append(f'  <datafield tag="{field.tag}"{occurrence}>')
        lines += [
            f'    <subfield code="{code}">{escape(value, _IN_TEXT)}</subfield>'
            for code, value in field.subfields
        ]
        lines.append("  </datafield>")
    return "\n".join([*lines, "</record>\n"]).encode()


def _next_tag(source: Source, skip: int) -> re.Match[bytes] | None:
    while True:
        for found in _MARKUP.finditer(source.data, source.at + skip):
            if found["record"]:
                return found
        if not source.widen():
            return None


def _element(text: str) -> etree._Element:
    from lxml import etree  # slow to load, and most files are not XML

    # Prefixes are declared on elements that were cut away; only local names matter here.
    prefixes = set(_PREFIXES.findall(text)) - {"xml", "xmlns"}
    bindings = "".join(f' xmlns:{prefix}="urn:{prefix}"' for prefix in prefixes)
    parser = etree.XMLParser(resolve_entities=False, no_network=True, load_dtd=False)
    try:
        return etree.fromstring(f"<file{bindings}>{text}</file>", parser)
    except etree.XMLSyntaxError as error:
        raise damage_of(error) from error


def _field(element: etree._Element, warnings: list[str]) -> Field:
    tag = element.get("tag") or element.get("id", "")
    occurrence = element.get("occurrence") or element.get("occ", "")
    if (element.text or "").strip() or any((child.tail or "").strip() for child in element):
        raise DamageError(Message("it has text outside any subfield"), place=in_field(tag[:20]))
    subfields = [
        (child.get("code") or child.get("id", ""), "".join(map(str, child.itertext())))
        for child in element.iterchildren("*")
    ]
    return checked_field(tag, occurrence.strip(), subfields, warnings)
