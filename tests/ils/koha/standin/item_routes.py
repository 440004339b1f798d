"""The routes for items, which are JSON."""

import json

from tests.ils.koha.standin import items, listing
from tests.ils.koha.standin.routes import FAILURE, NOT_FOUND, plain, route


def _list(koha, request, rows):
    page, total = listing.select(rows, {*items.BLANK, "timestamp"}, request.query, old=koha.old)
    return 200, list(map(plain, page)), {"X-Total-Count": str(total)}


@route("GET", "/items", "catalogue")
def list_items(koha, request):
    return _list(koha, request, list(koha.items.values()))


@route("GET", "/biblios/{biblio_id}/items", "catalogue")
def list_items_of(koha, request, number):
    if number not in koha.biblios:
        return NOT_FOUND
    hosts = [int(each) for each in koha.biblios[number].record.values("773", "9")]
    hosted = [koha.items[each] for each in hosts if each in koha.items]
    return _list(koha, request, [*koha.items_of(number), *hosted])


@route("POST", "/biblios/{biblio_id}/items", "edit_catalogue")
def add_item(koha, request, biblio):
    if biblio not in koha.biblios:
        return NOT_FOUND
    body = json.loads(request.body)
    if refusal := _refusal(koha, body, None):
        return refusal
    return 201, plain(koha.items[koha.add_item(biblio, **body | {"extended_subfields": None})])


@route("PUT", "/biblios/{biblio_id}/items/{item_id}", "edit_catalogue")
def update_item(koha, request, biblio, number):
    if koha.items.get(number, {}).get("biblio_id") != biblio:
        return NOT_FOUND
    body = json.loads(request.body)
    if refusal := _refusal(koha, body, number):
        return refusal
    koha.edit_item(number, **body | {"extended_subfields": None, "biblio_id": biblio})
    return 200, plain(koha.items[number])


@route("DELETE", "/items/{item_id}", "edit_catalogue")
def delete_item(koha, request, number):
    if number not in koha.items:
        return NOT_FOUND
    if koha.items[number]["checked_out_date"]:
        return 409, {"error": "The item is checked out", "error_code": "checked_out"}
    del koha.items[number]
    return 204, b""


def _refusal(koha, body, number):
    faults = {key: fault for key, value in body.items() if (fault := items.fault_in(key, value))}
    if faults:
        return 400, {"errors": [{"path": f"/body/{k}", "message": v} for k, v in faults.items()]}
    barcode = body.get("external_id")
    if barcode and any(r["external_id"] == barcode for n, r in koha.items.items() if n != number):
        return 409, {"error": "Duplicate barcode."}
    named = {body.get("home_library_id"), body.get("holding_library_id")} - {None}
    return FAILURE if named - koha.libraries else None
