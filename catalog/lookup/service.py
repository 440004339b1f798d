"""The JSON service, in the shape of the University of Michigan's sdrsmd."""

from collections.abc import Mapping
from typing import Any

import orjson
from django.conf import settings
from django.core.exceptions import RequestDataTooBig
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt

from catalog.lookup.schemes import Scheme
from catalog.lookup.scoring import Hit, Identifier, Lookup, Query, Unavailable
from catalog.lookup.volumes import best_volume

MOST_QUERIES = 1000
DEFAULT_ID = "1"
METHODS = ("GET", "HEAD", "POST", "OPTIONS")
LISTED = (Scheme.OCLC, Scheme.LCCN, Scheme.ISBN, Scheme.ISSN)
EXAMPLE = '{"queries": [{"id": "a", "isbn": ["0060404531"]}]}'
CORS = {
    "Access-Control-Allow-Origin": "*",
    "Access-Control-Allow-Methods": ", ".join(METHODS),
    "Access-Control-Allow-Headers": "Content-Type",
    "Access-Control-Max-Age": "86400",
}


class Refusal(Exception):
    def __init__(self, message: str, status: int = 400, **headers: str) -> None:
        super().__init__(message)
        self.status = status
        self.headers = {name.replace("_", "-"): value for name, value in headers.items()}


@csrf_exempt  # a POST here only reads
@never_cache
def lookup(request: HttpRequest) -> HttpResponse:
    if request.method == "OPTIONS":
        response = HttpResponse(status=204, headers={"Allow": ", ".join(METHODS)})
    else:
        response = _answer(request)
    if settings.DOVETAIL_PUBLIC_LOOKUP:
        for name, value in CORS.items():
            response[name] = value
    return response


def _answer(request: HttpRequest) -> HttpResponse:
    name = request.GET.get("id") or DEFAULT_ID
    try:
        _admit(request)
        if request.method == "POST":
            body = _body(request)
            name = _text(body.get("id", name), "The id")
            queries = _queries(body["queries"])
        else:
            queries = {name: _query(name, dict(request.GET.lists()))}
        finder = Lookup.current()
        found = finder.hits(list(queries.values()))
    except Refusal as refusal:
        return _envelope(name, str(refusal), status=refusal.status, headers=refusal.headers)
    except Unavailable as error:
        return _envelope(name, str(error), status=503, headers={"Retry-After": "30"})
    result = {
        key: [_hit(hit, finder) for hit in hits] or None
        for key, hits in zip(queries, found, strict=True)
    }
    return _envelope(name, None, result)


def _envelope(name: str, error: str | None, result: object = None, **http: Any) -> HttpResponse:
    return JsonResponse({"error": error, "id": name, "result": result}, **http)


def _admit(request: HttpRequest) -> None:
    if request.method not in METHODS:
        raise Refusal("Use GET, or POST for several queries.", 405, Allow=", ".join(METHODS))
    if settings.DOVETAIL_PUBLIC_LOOKUP or request.user.has_perm("catalog.view_catalogrecord"):
        return
    if request.user.is_authenticated:
        raise Refusal("Your role does not allow you to see the catalogue.", 403)
    raise Refusal(
        "Sign in, or send an API token as “Authorization: Bearer TOKEN”.",
        401,
        WWW_Authenticate="Bearer",
    )


def _body(request: HttpRequest) -> dict[str, Any]:
    try:
        body = orjson.loads(request.body.removeprefix("\ufeff".encode()))
    except RequestDataTooBig:
        raise Refusal("The body is too large. Send fewer queries at a time.", 413) from None
    except orjson.JSONDecodeError as error:
        raise Refusal(f"The body is not JSON: {error}. Send it as {EXAMPLE}.") from None
    if not (isinstance(body, dict) and isinstance(body.get("queries"), list) and body["queries"]):
        raise Refusal(f"The body has no list of queries. Send it as {EXAMPLE}.")
    return body


def _queries(items: list[object]) -> dict[str, Query]:
    if len(items) > MOST_QUERIES:
        raise Refusal(f"There are {len(items):,} queries. Send at most {MOST_QUERIES:,} at a time.")
    queries: dict[str, Query] = {}
    for place, item in enumerate(items, 1):
        if not isinstance(item, dict):
            raise Refusal(f"Query {place} is not an object. Send it as {EXAMPLE}.")
        name = _text(item.get("id", place), f"The id of query {place}")
        if name in queries:
            raise Refusal(f"Query {place} repeats the id “{name}”. Give each query its own.")
        queries[name] = _query(name, item)
    return queries


def _query(name: str, given: Mapping[str, object]) -> Query:
    query = [
        Identifier.read(scheme, _text(value, f"Each {scheme} of query “{name}”"))
        for scheme in Scheme
        for value in _several(given.get(scheme.value))
        if value is not None and str(value).strip()
    ]
    if not any(each.key for each in query):
        invalid = "".join(
            f" “{each.form[:40]}” is not a valid {each.scheme}." for each in query[:5]
        )
        raise Refusal(
            f"Query “{name}” has no usable identifier.{invalid} "
            f"Send at least one of {', '.join(Scheme.values)}."
        )
    return query


def _several(value: object) -> list[object]:
    return value if isinstance(value, list) else [value]


def _text(value: object, what: str) -> str:
    if type(value) not in (str, int):
        raise Refusal(f"{what} must be a string or a whole number.")
    return str(value)


def _hit(hit: Hit, finder: Lookup) -> dict[str, object]:
    record = hit.stored.record
    answer: dict[str, object] = {"record_id": hit.stored.pk, "title": hit.stored.title}
    for scheme in LISTED:
        if not (index := finder.indexes.get(scheme)):
            continue
        if scheme is Scheme.ISBN:
            # A key is always 13 digits, so the record's own forms come from its text.
            own = (
                Identifier.read(scheme, text)
                for source in index.sources[record.flavour]
                for _tag, text in source.texts(record, per_subfield=True)
            )
            values = list(dict.fromkeys(each.form for each in own if each.key))
        else:
            values = index.keys(record)
        if values:
            answer[scheme.value] = values
    volume = best_volume(record, {each.key for each in hit.matched if each.scheme is Scheme.HANDLE})
    return answer | {
        "sdr": volume
        and {
            "rights": "full" if volume.full_view else "searchonly",
            "handle": volume.handle,
            "mburl": f"http://hdl.handle.net/2027/{volume.handle}",
        },
        "score": hit.score,
        "matchedItems": len(hit.matched),
        "matchPercentage": hit.percentage,
    }
