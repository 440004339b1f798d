"""Between an item's field (952 or 995) and the JSON in which Koha's API has it.

The API does not tell which subfield a column belongs to, so these are the default frameworks.
"""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import Enum, auto
from typing import Any
from unicodedata import normalize

from lxml import etree

from records.messages import Message
from records.record import Field, Flavour
from records.roles import ROLES

Row = Mapping[str, Any]

_SEPARATORS = re.compile(r"[\0\x1d-\x1f\ud800-\udfff]")
_PRICE = re.compile(r"[$£€]?\s*(?:(\d{1,3}(?:,\d{3})+(?:\.\d+)?)|(\d+(?:\.\d+|,\d\d?)?))\s*[$£€]?")


class Kind(Enum):
    TEXT = auto()
    INTEGER = auto()
    PRICE = auto()
    DATE = auto()
    MOMENT = auto()


@dataclass(frozen=True, slots=True)
class Column:
    key: str
    kind: Kind = Kind.TEXT
    writable: bool = True
    clearable: bool = True
    """A vendor's item that does not mention a status must not make a lost copy available."""


def _status(key: str) -> Column:
    return Column(key, Kind.INTEGER, clearable=False)


def _kohas_own(key: str, kind: Kind) -> Column:
    return Column(key, kind, writable=False)


_MARC21 = {
    "0": _status("withdrawn"),
    "1": _status("lost_status"),
    "2": Column("call_number_source"),
    "3": Column("materials_notes"),
    "4": _status("damaged_status"),
    "5": Column("restricted_status", Kind.INTEGER),
    "6": _kohas_own("call_number_sort", Kind.TEXT),
    "7": _status("not_for_loan_status"),
    "8": Column("collection_code"),
    "9": _kohas_own("item_id", Kind.INTEGER),
    "a": Column("home_library_id", clearable=False),
    "b": Column("holding_library_id", clearable=False),
    "c": Column("location"),
    "d": Column("acquisition_date", Kind.DATE, clearable=False),
    "e": Column("acquisition_source"),
    "f": Column("coded_location_qualifier"),
    "g": Column("purchase_price", Kind.PRICE),
    "h": Column("serial_issue_number"),
    "i": Column("inventory_number"),
    "l": _kohas_own("checkouts_count", Kind.INTEGER),
    "m": _kohas_own("renewals_count", Kind.INTEGER),
    "n": _kohas_own("holds_count", Kind.INTEGER),
    "o": Column("callnumber"),
    "p": Column("external_id"),
    "q": _kohas_own("checked_out_date", Kind.DATE),
    "r": _kohas_own("last_seen_date", Kind.MOMENT),
    "s": _kohas_own("last_checkout_date", Kind.DATE),
    "t": Column("copy_number"),
    "u": Column("uri"),
    "v": Column("replacement_price", Kind.PRICE),
    "w": Column("replacement_price_date", Kind.DATE),
    "x": Column("internal_notes"),
    "y": Column("item_type_id", clearable=False),
    "z": Column("public_notes"),
}
# UNIMARC frameworks differ from country to country. They agree on these.
_UNIMARC = {code: _MARC21[same] for code, same in zip("29bcefjknoru", "19abcpioq7yz", strict=True)}
_OF_ONE_COPY = frozenset(_MARC21[code].key for code in "3hiptuxz")
COLUMNS = {Flavour.MARC21: _MARC21, Flavour.UNIMARC: _UNIMARC}

_FLAVOURS = {roles.item: flavour for flavour, roles in ROLES.items() if roles.item}


class UnfitItem(ValueError):
    """The item has a value that its column cannot hold."""


def name_of(item: Field) -> str:
    """Its barcode, call number or item number, for a report."""
    columns = COLUMNS[_FLAVOURS[item.tag]]
    named = {columns[code].key: value for code, value in item.subfields if code in columns}
    return named.get("external_id") or named.get("callnumber") or named.get("item_id") or "?"


def as_field(row: Row, flavour: Flavour, known: Field | None = None) -> Field:
    """The item as Koha would export it, spelt and ordered like `known` wherever they agree.

    Subfields of `known` about which the JSON says nothing are kept.
    """
    columns = COLUMNS[flavour]
    parts = [
        (code, text)
        for code, column in columns.items()
        if (text := _shown(row.get(column.key), column.kind))
    ]
    parts += [part for part in _extended(row) if part[0] not in columns]
    if known is None:
        return Field.of(ROLES[flavour].item, "  ", parts)
    told = {code for code, column in columns.items() if column.key in row} | dict(parts).keys()
    fresh = [
        code
        for code in told
        if not _agree(known.values(code), [v for c, v in parts if c == code], columns.get(code))
    ]
    kept = [part for part in known.subfields if part[0] not in fresh]
    for part in (part for part in parts if part[0] in fresh):
        earlier = (
            n for n, (code, _text) in enumerate(kept, 1) if code in columns and code < part[0]
        )
        kept.insert(max(earlier, default=0) if part[0] in columns else len(kept), part)
    return Field.of(known.tag, known.head, kept)


def as_row(item: Field) -> dict[str, Any]:
    """What to send for a new item."""
    return {column.key: _value(item, code, column) for code, column in _given(item).items()}


def changes(old: Field, new: Field) -> dict[str, Any]:
    """What to send for an updated item. Koha leaves alone the columns that are not named."""
    before, after = _given(old), _given(new)
    cleared = {c.key: None for code, c in before.items() if code not in after and c.clearable}
    return cleared | {
        column.key: _value(new, code, column)
        for code, column in after.items()
        if not _agree(old.values(code), new.values(code), column)
    }


def bears(row: Row, sent: Row) -> bool:
    """Whether Koha's item has all these values."""
    return all(_plain(row.get(key)) == _plain(value) for key, value in sent.items())


def could_be(row: Row, sent: Row) -> bool:
    """Whether it is the item that was sent, with one thing corrected since."""
    differing = [key for key, value in sent.items() if not bears(row, {key: value})]
    return len(differing) == 1 < len(sent) - 1 and differing[0] not in _OF_ONE_COPY


def would_lose(row: Row) -> list[str]:
    """The codes of the subfields that Koha blanks whenever this item is written."""
    return sorted({code for code, _text in _extended(row)})


def _given(item: Field) -> dict[str, Column]:
    columns = COLUMNS[_FLAVOURS[item.tag]]
    present = (code for code, text in item.subfields if text.strip() and code in columns)
    return {code: columns[code] for code in present if columns[code].writable}


def _value(item: Field, code: str, column: Column) -> Any:
    # Koha joins repeats in the same way.
    text = " | ".join(filter(None, map(str.strip, item.values(code))))
    try:
        return _parsed(text, column.kind)
    except ValueError:
        wanted = {
            Kind.INTEGER: Message("a whole number"),
            Kind.PRICE: Message("a price such as 12.50"),
            Kind.DATE: Message("a date such as 2026-03-31"),
        }
        raise UnfitItem(
            Message(
                "%(tag)s $%(code)s is “%(text)s”, and Koha needs %(wanted)s. Correct the record.",
                tag=item.tag,
                code=code,
                text=text,
                wanted=wanted[column.kind],
            )
        ) from None


def _parsed(text: str, kind: Kind) -> Any:
    if kind is Kind.INTEGER:
        return int(text)
    if kind is Kind.DATE:
        return date.fromisoformat(text).isoformat()
    if kind is not Kind.PRICE:
        return text
    if not (price := _PRICE.fullmatch(text)):
        raise ValueError(text)
    return float(price[1].replace(",", "") if price[1] else price[2].replace(",", "."))


def _shown(value: Any, kind: Kind) -> str:
    if value is None:
        return ""
    if kind is Kind.PRICE and isinstance(value, int | float):
        return f"{Decimal(str(value)):.2f}"
    text = normalize("NFC", _SEPARATORS.sub(" ", str(value)))
    return text[:19].replace("T", " ") if kind is Kind.MOMENT else text


def _agree(ours: list[str], theirs: list[str], column: Column | None) -> bool:
    if ours == theirs or column is None:
        return ours == theirs
    # An export gives repeats as one column held them, and may leave out a status of 0.
    one, other = " | ".join(ours), " | ".join(theirs)
    if column.kind is Kind.INTEGER:
        one, other = one or "0", other or "0"
    if column.kind is Kind.MOMENT:
        one, other = one.removesuffix(" 00:00:00"), other.removesuffix(" 00:00:00")
    with suppress(ValueError):
        return bool(_parsed(one.strip(), column.kind) == _parsed(other.strip(), column.kind))
    return False


def _plain(value: Any) -> Any:
    return (value.strip() or None) if isinstance(value, str) else value


def _extended(row: Row) -> list[tuple[str, str]]:
    """The subfields that have no column, which Koha keeps as a piece of MARCXML."""
    xml = row.get("extended_subfields")
    if not isinstance(xml, str) or not xml.strip():
        return []
    parser = etree.XMLParser(resolve_entities=False, no_network=True, recover=True)
    root = etree.fromstring(xml.strip().encode(errors="replace"), parser)
    found = root.iter("{*}subfield") if root is not None else ()
    parts = [(each.get("code", ""), _shown(each.text, Kind.TEXT)) for each in found]
    return [(code, text) for code, text in parts if len(code) == 1 and text]
