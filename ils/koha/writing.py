"""Each write that Koha's API offers. None is repeated, and none checks what Koha has first."""

import json
from typing import Any

from core.remote.http import Reply, ReplyLost
from ils.koha.client import JSON, MARCXML, TABLES, Koha, Refused, Row, decoded
from records.formats import marcxml
from records.formats.errors import DoesNotFitError
from records.items.fields import without_items
from records.messages import Message
from records.record import Flavour, Record, RecordType

_TYPE_AT = {Flavour.MARC21: ("942", "a"), Flavour.UNIMARC: ("152", "b")}
_TYPES = {
    Flavour.MARC21: {
        "100": "PERSO_NAME",
        "110": "CORPO_NAME",
        "111": "MEETI_NAME",
        "130": "UNIF_TITLE",
        "147": "NAME_EVENT",
        "148": "CHRON_TERM",
        "150": "TOPIC_TERM",
        "151": "GEOGR_NAME",
        "155": "GENRE/FORM",
        "162": "MED_PERFRM",
        "180": "GEN_SUBDIV",
        "181": "GEO_SUBDIV",
        "182": "CHRON_SUBD",
        "185": "FORM_SUBD",
    },
    Flavour.UNIMARC: {
        "200": "NP",
        "210": "CO",
        "215": "SNG",
        "216": "TM",
        "220": "FAM",
        "230": "TU",
        "235": "CO_UNI_TI",
        "240": "SAUTTIT",
        "245": "NAME_COL",
        "250": "SNC",
        "260": "PA",
        "280": "GENRE/FORM",
    },
}
_DESPITE_DUPLICATE = {
    RecordType.BIBLIO: {"x-confirm-not-duplicate": "1"},
    RecordType.AUTHORITY: {"x-koha-override": "duplicate"},
}


class UnfitRecord(ValueError):
    """The record cannot be put to Koha as it is."""


def check(record: Record, record_type: RecordType, *, new: bool) -> None:
    """Raises `UnfitRecord`."""
    if record.record_type is not record_type:
        raise UnfitRecord(
            Message("Its leader now gives another type of record. Correct position 06.")
        )
    try:
        body_of(record)
    except DoesNotFitError as error:
        raise UnfitRecord(Message("MARCXML cannot hold it: %(cause)s", cause=error)) from None
    if new and record_type is RecordType.AUTHORITY:
        authority_type(record)


def body_of(record: Record) -> bytes:
    """Without items, which a POST would leave in the text of the record."""
    fitted, _losses = marcxml.without_forbidden(without_items(record))
    return marcxml.OPENING + marcxml.serialise(fitted) + marcxml.CLOSING


def authority_type(record: Record) -> str:
    """The type that the record names in Koha's way, or else the one for its heading."""
    tag, code = _TYPE_AT[record.flavour]
    types = _TYPES[record.flavour]
    by_heading = next((name for heading, name in types.items() if record.texts(heading)), "")
    named = record.first(tag, code)
    # Other systems use the same subfield, for such words as "rameau".
    if named.isascii() and named.isprintable() and named.isupper():
        return named
    if not by_heading:
        raise UnfitRecord(
            Message(
                "The heading suits none of Koha's authority types. Name one in %(tag)s $%(code)s.",
                tag=tag,
                code=code,
            )
        )
    return by_heading


def create(koha: Koha, record: Record, *, despite_duplicate: bool = False) -> int | None:
    """The new record's number. Older releases answer 200 with none when they stored nothing."""
    headers = _DESPITE_DUPLICATE[record.record_type] if despite_duplicate else {}
    if record.record_type is RecordType.AUTHORITY:
        headers = {**headers, "x-authority-type": authority_type(record)}
    reply = _marc(koha, "POST", TABLES[record.record_type].path, record, headers)
    answer = decoded(reply)
    given = answer.get("id") if isinstance(answer, dict) else None
    number = str(given or reply.headers.get("Location", "").rpartition("/")[2])
    return int(number) if number.isdecimal() and int(number) else None


def is_duplicate(refusal: Refused) -> bool:
    return refusal.status in (400, 409) and refusal.reason.lower().startswith("duplicate")


def replace(koha: Koha, number: int, record: Record) -> None:
    """No framework or authority type is named, so Koha keeps the one that the record has."""
    _marc(koha, "PUT", f"{TABLES[record.record_type].path}/{number}", record, {})


def delete(koha: Koha, record_type: str, number: int) -> None:
    koha.call("DELETE", f"{TABLES[record_type].path}/{number}")


def merge(koha: Koha, survivor: int, duplicate: int) -> None:
    """Koha moves the duplicate's items, holds and orders, and leaves the survivor's text alone."""
    body = {"biblio_id_to_merge": duplicate}
    _json(koha, "POST", f"/biblios/{survivor}/merge", body, "application/marc-in-json")


def create_item(koha: Koha, biblio: int, row: Row) -> int:
    answer = decoded(_json(koha, "POST", f"/biblios/{biblio}/items", row))
    if not isinstance(answer, dict) or not isinstance(answer.get("item_id"), int):
        raise ReplyLost(Message("Koha's reply does not give the new item's number."))
    return int(answer["item_id"])


def update_item(koha: Koha, biblio: int, number: int, row: Row) -> None:
    _json(koha, "PUT", f"/biblios/{biblio}/items/{number}", row)


def delete_item(koha: Koha, number: int) -> None:
    koha.call("DELETE", f"/items/{number}")


def _marc(koha: Koha, method: str, path: str, record: Record, headers: dict[str, str]) -> Reply:
    return koha.call(
        method, path, headers={"Content-Type": MARCXML, **headers}, data=body_of(record)
    )


def _json(koha: Koha, method: str, path: str, body: Any, accept: str = JSON) -> Reply:
    headers = {"Content-Type": JSON, "Accept": accept}
    return koha.call(method, path, headers=headers, data=json.dumps(body).encode())
