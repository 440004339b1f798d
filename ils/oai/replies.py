"""Reading an OAI-PMH reply strictly: a forgiving parser takes a truncated page for the last."""

import re
from dataclasses import dataclass
from datetime import UTC, datetime

from lxml import etree

from records.encodings.guessing import Guesser
from records.encodings.names import UTF8
from records.formats import marcxml
from records.formats.errors import DamageError
from records.messages import Message
from records.record import Record

LONGEST_IDENTIFIER = 500

_MARK = "\U0010fffd"
_FORBIDDEN = re.compile(
    r"[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff\udc80-\udcff]"
    r"|&#x0*(?:[0-8bcef]|1[0-9a-f]);|&#0*(?:[0-8]|1[124-9]|2[0-9]|3[01]);",
    re.IGNORECASE,
)


class NotOai(Exception):
    """The message says what the reply is instead."""


@dataclass(frozen=True, slots=True)
class Item:
    """With neither a record nor a problem, it is a deletion."""

    identifier: str
    record: Record | None = None
    problem: str = ""


@dataclass(frozen=True, slots=True)
class Listing:
    items: list[Item]
    token: str = ""
    size: int | None = None
    date: datetime | None = None


def parse(body: bytes) -> etree._Element:
    if re.match(rb"(?i)\s*<(?:!doctype )?html", body):
        raise NotOai(Message("a web page"))
    root = _well_formed(body)
    if root is None:
        # One record's bad character must not cost the page. It is marked, and that record refused.
        root = _well_formed(_FORBIDDEN.sub(_MARK, body.decode(errors="surrogateescape")).encode())
    if root is None:
        raise NotOai(Message("cut short, or not well-formed XML"))
    if etree.QName(root).localname != "OAI-PMH" or root.getroottree().docinfo.internalDTD:
        raise NotOai(Message("XML of another kind"))
    return root


def errors(root: etree._Element) -> dict[str, str]:
    return {each.get("code", ""): each.text or "" for each in root.findall("{*}error")}


def listing(root: etree._Element) -> Listing:
    date = _date(root.findtext("{*}responseDate", ""))
    if "noRecordsMatch" in errors(root):
        return Listing([], date=date)
    if (found := root.find("{*}ListRecords")) is None:
        raise NotOai(Message("without a list of records"))
    items = [_item(each) for each in found.findall("{*}record")]
    if (token := found.find("{*}resumptionToken")) is None:
        return Listing(items, date=date)
    size = re.fullmatch(r"[0-9]{1,12}", token.get("completeListSize", ""))
    return Listing(items, (token.text or "").strip(), int(size[0]) if size else None, date)


def _well_formed(body: bytes) -> etree._Element | None:
    parser = etree.XMLParser(resolve_entities=False, no_network=True, load_dtd=False)
    try:
        return etree.fromstring(body.lstrip(), parser)
    except etree.XMLSyntaxError:
        return None


def _date(text: str) -> datetime | None:
    try:
        date = datetime.fromisoformat(text.strip())
    except ValueError:
        return None
    return date.replace(tzinfo=date.tzinfo or UTC) if date.year > 1970 else None


def _item(element: etree._Element) -> Item:
    identifier = element.findtext("{*}header/{*}identifier", "").strip()
    if not 0 < len(identifier) <= LONGEST_IDENTIFIER:
        return Item(identifier[:50] or "?", problem=Message("it has no usable identifier"))
    if element.find("{*}header[@status='deleted']") is not None:
        return Item(identifier)
    empty = Item(identifier, problem=Message("it arrived empty"))
    if (metadata := element.find("{*}metadata")) is None:
        return empty
    raw = etree.tostring(metadata, encoding="utf-8", with_tail=False)
    if _MARK.encode() in raw:
        return Item(identifier, problem=Message("it holds a control character or invalid UTF-8"))
    try:
        record = marcxml.parse(raw, Guesser(UTF8, b""), [])
    except DamageError as damage:
        return Item(identifier, problem=damage.cause)
    # In place of a damaged record Koha sends a shell, with at most its number and items.
    described = any("010" <= field.tag < "900" for field in record.fields)
    return Item(identifier, record) if described else empty
