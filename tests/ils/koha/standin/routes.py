"""The routes under /api/v1. Each gives a status, a body and perhaps some headers."""

import json
import re
import secrets
from dataclasses import dataclass
from email.message import Message
from urllib.parse import parse_qsl

from records.record import Flavour
from tests.ils.koha.standin import listing, marcxml

XML, JSON = "application/marcxml+xml", "application/json"
FAILURE = 500, {"error": "Something went wrong, check Koha logs for details."}
NOT_FOUND = 404, {"error": "Object not found", "error_code": "not_found"}
_GRANTS = {
    "catalogue": {"catalogue": "1"},
    "edit_catalogue": {"editcatalogue": "edit_catalogue"},
    "editauthorities": {"editauthorities": "1"},
}
ROUTES = []


@dataclass
class Request:
    method: str
    path: str
    query: dict
    headers: Message
    body: bytes

    @property
    def accept(self):
        return self.headers.get("Accept", "")


def route(method, template, permission, *, recent=False):
    def register(answer):
        ROUTES.append((method, template, permission, recent, answer))
        return answer

    return register


def respond(koha, request):
    offered = [each for each in ROUTES if not (each[3] and koha.old)]
    if request.path in ("", "/"):
        paths = {}
        for method, template, *_rest in offered:
            paths.setdefault(template, {})[method.lower()] = {}
        return 200, {"swagger": "2.0", "basePath": "/api/v1", "paths": paths}
    if (request.method, request.path) == ("POST", "/oauth/token"):
        return _token(koha, dict(parse_qsl(request.body.decode())))
    for method, template, permission, _recent, answer in offered:
        found = re.fullmatch(re.sub(r"{\w+}", r"(\\d+)", template), request.path)
        if found and method == request.method:
            try:
                refusal = _guard(koha, request, permission)
                return refusal or answer(koha, request, *map(int, found.groups()))
            except listing.SqlError, SyntaxError, ValueError:
                return FAILURE
    return 404, {"errors": [{"message": "Not Found", "path": "/"}], "status": 404}


def _token(koha, form):
    if not koha.oauth or form.get("grant_type") != "client_credentials":
        return 400, {"error": "Unimplemented grant type"}
    if (form.get("client_id"), form.get("client_secret")) != (koha.client_id, koha.secret):
        return 403, {"error": "unauthorized_client"}
    koha.tokens.add(token := secrets.token_hex())
    return 200, {"access_token": token, "token_type": "Bearer", "expires_in": 3600}


def _guard(koha, request, permission):
    if request.headers.get("Authorization", "").removeprefix("Bearer ") not in koha.tokens:
        return 401, {"error": "Authentication failure."}
    if permission not in koha.permissions:
        missing = "Authorization failure. Missing required permission(s)."
        return 403, {"error": missing, "required_permissions": _GRANTS[permission]}
    if unknown := request.query.keys() - listing.PARAMETERS:
        return 400, [{"path": f"/query/{k}", "message": "Malformed query string"} for k in unknown]
    return None


def plain(row):
    return {k: v.isoformat() if hasattr(v, "isoformat") else v for k, v in row.items()}


def _list(koha, request, table, key, stamp):
    if request.accept not in (XML, JSON):
        return 406, [JSON, XML]
    columns = {key, stamp}
    if key == "biblio_id" and request.accept == XML and koha.metadata_filter:
        columns.add("metadata.timestamp")
    rows = [{key: n, stamp: r.timestamp, "metadata.timestamp": r.saved} for n, r in table.items()]
    page, _total = listing.select(rows, columns, request.query, old=koha.old)
    if request.accept == JSON:
        return 200, [plain({key: row[key], stamp: row[stamp]}) for row in page]
    if any(table[row[key]].broken for row in page):
        return FAILURE
    return 200, marcxml.collection(table[row[key]].record for row in page)


def _get(request, table, key, number):
    if number not in table:
        return NOT_FOUND
    if request.accept == JSON:
        return 200, {key: number, "framework_id": table[number].framework}
    if request.accept != XML:
        return 406, [JSON, XML]
    return FAILURE if table[number].broken else (200, marcxml.single(table[number].record))


@route("GET", "/biblios", "catalogue")
def list_biblios(koha, request):
    return _list(koha, request, koha.biblios, "biblio_id", "timestamp")


@route("GET", "/authorities", "catalogue")
def list_authorities(koha, request):
    return _list(koha, request, koha.authorities, "authority_id", "modified_date")


@route("GET", "/deleted/biblios", "catalogue", recent=True)
def list_deleted(koha, request):
    rows = [{"biblio_id": number, "deleted_on": at} for number, at in koha.deleted.items()]
    page, _total = listing.select(rows, {"biblio_id", "deleted_on"}, request.query, old=koha.old)
    return 200, list(map(plain, page))


@route("GET", "/biblios/{biblio_id}", "catalogue")
def get_biblio(koha, request, number):
    return _get(request, koha.biblios, "biblio_id", number)


@route("GET", "/authorities/{authority_id}", "catalogue")
def get_authority(koha, request, number):
    return _get(request, koha.authorities, "authority_id", number)


@route("POST", "/biblios", "edit_catalogue")
def add_biblio(koha, request):
    if request.headers.get("Content-Type") != XML:
        return 406, [XML]
    record = marcxml.parse(request.body, koha.flavour)
    tag = "245" if koha.flavour is Flavour.MARC21 else "200"
    twin = _twin(koha.biblios, record, [tag])
    if twin and not request.headers.get("x-confirm-not-duplicate"):
        return 400, {"error": f"Duplicate biblio {twin}"}
    number = koha.save_biblio(record)
    if number is None and not koha.old:
        return 400, {"error": "Error creating record", "error_code": "record_creation_failed"}
    return 200, {"id": number}


@route("PUT", "/biblios/{biblio_id}", "edit_catalogue")
def update_biblio(koha, request, number):
    if number not in koha.biblios:
        return NOT_FOUND
    if request.headers.get("Content-Type") != XML:
        return 406, [XML]
    row, record = koha.biblios[number], marcxml.parse(request.body, koha.flavour)
    if row.locked and not koha.old:
        return 403, {"error": "You do not have permission to edit a locked record"}
    if koha.protected and not koha.old:
        fields = [each for each in record.fields if each.tag not in koha.protected]
        fields += [each for each in row.record.fields if each.tag in koha.protected]
        record = record.with_fields(sorted(fields, key=lambda each: each.tag))
    row.framework = request.headers.get("x-framework-id") or row.framework
    koha.save_biblio(record, number)
    return 200, {"id": number}


@route("DELETE", "/biblios/{biblio_id}", "edit_catalogue")
def delete_biblio(koha, request, number):
    if number not in koha.biblios:
        return NOT_FOUND
    if koha.items_of(number):
        return 409, {"error": "This Biblio has items attached, please delete them first"}
    koha.delete_biblio(number)
    return 204, b""


@route("POST", "/biblios/{biblio_id}/merge", "edit_catalogue", recent=True)
def merge(koha, request, number):
    duplicate = json.loads(request.body).get("biblio_id_to_merge")
    if request.accept != "application/marc-in-json" or not isinstance(duplicate, int):
        return 400, {"errors": [{"message": "Not in enum list.", "path": "/Accept"}]}
    if not {number, duplicate} <= koha.biblios.keys():
        return NOT_FOUND
    koha.merge(number, duplicate)
    return 200, {"leader": koha.biblios[number].record.leader, "fields": []}


@route("POST", "/authorities", "editauthorities")
def add_authority(koha, request):
    if request.headers.get("Content-Type") != XML:
        return 406, [XML]
    record = marcxml.parse(request.body, koha.flavour)
    tags = ["100", "150"] if koha.flavour is Flavour.MARC21 else ["200", "250"]
    twin = _twin(koha.authorities, record, tags)
    if twin and request.headers.get("x-koha-override") != "duplicate":
        return 409, {"error": f"Duplicate record ({twin})", "error_code": "duplicate"}
    if not (kind := request.headers.get("x-authority-type")):
        return FAILURE
    number = koha.save_authority(record, kind=kind)
    return 201, b"", {"Location": f"/api/v1/authorities/{number}"}


@route("PUT", "/authorities/{authority_id}", "editauthorities")
def update_authority(koha, request, number):
    if number not in koha.authorities:
        return NOT_FOUND
    record = marcxml.parse(request.body, koha.flavour)
    koha.save_authority(record, number, request.headers.get("x-authority-type", ""))
    return 200, {"id": number}


@route("DELETE", "/authorities/{authority_id}", "editauthorities")
def delete_authority(koha, request, number):
    return (204, b"") if koha.authorities.pop(number, None) else NOT_FOUND


def _twin(table, record, tags):
    sought = [record.first(tag, "a") for tag in tags]
    same = (n for n, row in table.items() if [row.record.first(t, "a") for t in tags] == sought)
    return next(same, None)
