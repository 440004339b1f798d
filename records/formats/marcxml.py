"""MARCXML, with any prefix or none, alone or inside an OAI-PMH or SRU response.

Records are cut out of the file before they are parsed. A broken one therefore costs no other, and
the parser never sees a DOCTYPE, so there is no entity to resolve and no address to fetch.
"""

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING
from xml.sax.saxutils import escape

from records.encodings.guessing import Guesser
from records.encodings.names import UTF8, standard_name
from records.formats.assembly import assemble, control_field, data_field, indicators_of
from records.formats.errors import FETCH_AGAIN, DamageError, DeletedError, DoesNotFitError
from records.formats.iso2709 import file_leader
from records.formats.places import AtLine, in_field
from records.formats.source import LOOKAHEAD, Piece, Source
from records.formats.xml_errors import damage_of
from records.messages import Message, joined
from records.record import SUBFIELD_MARK, Field, Record

if TYPE_CHECKING:
    from lxml import etree

OPENING = (
    b'<?xml version="1.0" encoding="UTF-8"?>\n<collection xmlns="http://www.loc.gov/MARC21/slim">\n'
)
CLOSING = b"</collection>\n"

_PREFIX = rb"(?:[\w.-]++:)?"
_MARKUP = re.compile(
    rb"<(?:!--|!\[CDATA\[|(?P<end>/)?%brecord(?:\s[^<>]*?)?(?P<empty>/)?>)" % _PREFIX
)
_BOUNDARY = re.compile(rb"</%brecord>\s*<%brecord[\s>]" % (_PREFIX, _PREFIX))
_MARC = re.compile(rb"<%b(?:leader|controlfield|datafield)[\s/>]" % _PREFIX)
_DELETED = re.compile(rb"""<%bheader\s[^<>]*status\s*=\s*["']deleted""" % _PREFIX)
_START = re.compile(rb"(?:\xef\xbb\xbf|\s)*<")
_ROOT = re.compile(rb"<!--.*?-->|<([A-Za-z_][\w.:-]*)[^<>]*(?<!/)>", re.DOTALL)
_DECLARATION = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
_PREFIXES = re.compile(r"[<\s]([A-Za-z_][A-Za-z0-9_.-]*+):[A-Za-z_]")
_FORBIDDEN = re.compile(r"[\0-\x08\x0b\x0c\x0e-\x1d\ufffe\uffff]")
_IN_TEXT = {"\r": "&#13;"}
_IN_ATTRIBUTE = {'"': "&quot;", "\t": "&#9;", "\n": "&#10;", "\r": "&#13;"}


def recognises(head: bytes) -> bool:
    if not _START.match(head):
        return False
    return bool(_MARC.search(head) or _DELETED.search(head)) or (
        b"recordData" in head and b"&lt;" in head
    )


def split(source: Source) -> Iterator[Piece]:
    root = next((match[1] for match in _ROOT.finditer(source.data) if match[1]), b"")
    root_end = re.compile(rb"</%b\s*>" % re.escape(root))
    is_open = False
    while source.fill():
        tag = _next_tag(source)
        place = AtLine(source.line)
        before = source.take(tag.start() if tag else len(source.data))
        # Fields outside any record belong to one whose opening tag is damaged.
        if _MARC.search(re.sub(rb"(?s)<!--.*?-->", b"", before)):
            yield Piece(
                before, place, damage=DamageError(Message("its opening <record> tag is damaged"))
            )
        is_open = is_open and not root_end.search(before)
        if tag is None:
            continue
        if tag["end"]:
            is_open = not root_end.match(source.take(tag.end())) and is_open
            continue
        piece = _record(source, tag)
        is_open = not root_end.search(piece.raw[-len(root) - 8 :]) if piece else True
        if piece:
            if not source.fill() and piece.damage:
                is_open = False
            yield piece
    if is_open:
        cause = Message("the file ends before its closing tag, so records may be missing")
        yield Piece(b"", AtLine(source.line), damage=DamageError(cause, FETCH_AGAIN))


def parse(raw: bytes, guesser: Guesser, warnings: list[str]) -> Record:
    element = _element(guesser.decode_text(raw, _declared_encoding(guesser.head), warnings))
    # SRU may pack a record as a string.
    packed = element.findtext("{*}recordData", "").strip()
    if packed:
        element = _element(re.sub(r"^<\?xml[^>]*>", "", packed))
    if element.find("{*}header[@status='deleted']") is not None:
        raise DeletedError(element.findtext("{*}header/{*}identifier", "").strip())

    leader = None
    fields = []
    for child in element.iterchildren("*"):
        name, tag = _name(child), child.get("tag", "")
        if name == "leader":
            leader = _text(child)
        elif name == "controlfield":
            fields.append(control_field(tag, _text(child), warnings))
        elif name == "datafield":
            fields.append(_data_field(tag, child, warnings))
        else:
            warnings.append(
                Message("<%(name)s> is not part of MARCXML and was left out.", name=name)
            )
    if leader is None and not fields:
        raise DamageError(
            Message("it holds no MARC fields"), Message("Export the records as MARCXML.")
        )
    return assemble(leader, fields, warnings)


def serialise(record: Record) -> bytes:
    lines = ["<record>", f"  <leader>{escape(file_leader(record))}</leader>"]
    for field in record.fields:
        if forbidden := _FORBIDDEN.search(field.tag + field.text):
            raise DoesNotFitError(
                Message(
                    "field %(tag)s has the control character U+%(character)s, which XML forbids. "
                    "Export it as ISO 2709 or JSON.",
                    tag=field.tag,
                    character=f"{ord(forbidden[0]):04X}",
                )
            )
        tag = _attribute(field.tag)
        if field.is_control:
            lines.append(f"  <controlfield tag={tag}>{escape(field.text, _IN_TEXT)}</controlfield>")
            continue
        first, second = map(_attribute, indicators_of(field))
        lines.append(f"  <datafield tag={tag} ind1={first} ind2={second}>")
        lines += [
            f"    <subfield code={_attribute(code)}>{escape(value, _IN_TEXT)}</subfield>"
            for code, value in field.subfields
        ]
        lines.append("  </datafield>")
    return "\n".join([*lines, "</record>\n"]).encode()


def without_forbidden(record: Record) -> tuple[Record, str]:
    """The record with values that XML can hold, and which characters that cost in which fields."""
    if not _FORBIDDEN.search(record.text):
        return record, ""
    fields = []
    losses: list[str] = []
    for field in record.fields:
        # Indicators and codes stay as they are, since dropping one would shift the rest.
        head, *subfields = field.text.split(SUBFIELD_MARK)
        values = [part[:1] + _FORBIDDEN.sub("", part[1:]) for part in subfields]
        head = _FORBIDDEN.sub("", head) if field.is_control else head
        fields.append(Field(field.tag, SUBFIELD_MARK.join([head, *values])))
        losses += (
            Message("U+%(character)s in %(tag)s", character=f"{ord(lost):04X}", tag=field.tag)
            for lost in dict.fromkeys(_FORBIDDEN.findall(field.text))
        )
    return record.with_fields(fields), joined(dict.fromkeys(losses), ", ")


def _attribute(value: str) -> str:
    return f'"{value}"' if value.isalnum() else f'"{escape(value, _IN_ATTRIBUTE)}"'


def _next_tag(source: Source, skip: int = 0) -> re.Match[bytes] | None:
    """The next record tag outside comments and CDATA, at least `skip` bytes ahead."""
    inside = skip > 0
    while True:
        found = _MARKUP.search(source.data, source.at + skip)
        if found is None:
            # Of an oversize record, only this much stays where it was.
            skip = min(skip, LOOKAHEAD) if source.is_full else skip
            if source.widen():
                continue
            return None
        if not found[0].startswith(b"<!"):
            return found
        close = source.data.find(b"-->" if found[0] == b"<!--" else b"]]>", found.end())
        if close < 0 and not source.is_full and source.widen():
            continue
        # A comment that one record leaves open must not swallow the next.
        runs_on = close < 0 or (inside and _BOUNDARY.search(source.data, found.end(), close))
        skip = (found.end() if runs_on else close) - source.at


def _record(source: Source, start: re.Match[bytes]) -> Piece | None:
    """The record that this tag opens, or None if it is an envelope around another."""
    place = AtLine(source.line)
    if start["empty"]:
        return Piece(source.take(start.end()), place)
    tag = _next_tag(source, len(start[0]))
    if tag is None:
        return source.take_unfinished(place)
    if tag["end"]:
        return Piece(source.take(tag.end()), place)
    raw = source.take(tag.start())
    if _MARC.search(raw):
        return Piece(
            raw, place, damage=DamageError(Message("its closing </record> tag is missing"))
        )
    return None


def _declared_encoding(head: bytes) -> str:
    declaration = _DECLARATION.match(head)
    name = declaration[1].decode() if declaration else UTF8
    name = standard_name(name) or name
    try:
        # The declaration was just read as ASCII, so an encoding that disagrees is a false claim.
        is_usable = b"<?xml \\x".decode(name) == "<?xml \\x"
    except LookupError, ValueError:
        is_usable = False
    return name if is_usable and "ascii" not in name.lower() else UTF8


def _element(text: str) -> etree._Element:
    from lxml import etree  # slow to load, and most files are not XML

    # Prefixes are declared on elements that were cut away; only local names matter here.
    prefixes = set(_PREFIXES.findall(text)) - {"xml", "xmlns"}
    bindings = "".join(f' xmlns:{prefix}="urn:{prefix}"' for prefix in prefixes)
    parser = etree.XMLParser(resolve_entities=False, no_network=True, load_dtd=False)
    try:
        wrapper = etree.fromstring(f"<file{bindings}>{text}</file>", parser)
    except etree.XMLSyntaxError as error:
        raise damage_of(error) from error
    element = wrapper.find(".//{*}record")
    if element is None:
        raise DamageError(
            Message("it holds no MARC fields"), Message("Export the records as MARCXML.")
        )
    return element


def _data_field(tag: str, element: etree._Element, warnings: list[str]) -> Field:
    subfields = []
    loose = element.text or ""
    for child in element:
        loose += child.tail or ""
        if not isinstance(child.tag, str):
            continue
        if _name(child) != "subfield":
            raise DamageError(
                Message("<%(name)s> is not a subfield", name=_name(child)), place=in_field(tag)
            )
        subfields.append((child.get("code", ""), _text(child)))
    if loose.strip():
        warnings.append(Message("Field %(tag)s: text outside any subfield was put in $a.", tag=tag))
        subfields.insert(0, ("a", loose.strip()))
    return data_field(tag, (element.get("ind1", ""), element.get("ind2", "")), subfields, warnings)


def _name(element: etree._Element) -> str:
    return element.tag.rpartition("}")[2]


def _text(element: etree._Element) -> str:
    return "".join(map(str, element.itertext())) if len(element) else element.text or ""
