"""The API object, and the status that each kind of failure gets."""

from functools import partial
from typing import Any

import orjson
from django.core.exceptions import RequestDataTooBig
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _
from ninja import NinjaAPI
from ninja.errors import AuthenticationError, HttpError, ValidationError
from ninja.operation import Operation
from ninja.parser import Parser

from api.errors import error
from api.v1 import batches, collections, connection, feeds, records, review, rules, sending, system
from catalog.search.ccl import QueryError
from catalog.search.results import SortError
from imports.refusal import Refusal
from matching.engine import IndexNotReady
from matching.models import RuleConflict
from matching.rules.rule import RuleError
from records.reading import UnreadableFile
from records.text import TextError

STATUSES: dict[type[Exception], int] = {
    Refusal: 409,
    RuleConflict: 409,
    RequestDataTooBig: 413,
    RuleError: 422,
    UnreadableFile: 422,
    TextError: 422,
    QueryError: 422,
    SortError: 422,
    IndexNotReady: 503,
}


class StrictParser(Parser):
    """Unlike the standard library, orjson refuses lone surrogates, which cannot be stored."""

    def parse_body(self, request: HttpRequest) -> Any:
        return orjson.loads(request.body.removeprefix(b"\xef\xbb\xbf"))


class Api(NinjaAPI):
    def get_openapi_operation_id(self, operation: Operation) -> str:
        return str(operation.view_func.__name__)


api = Api(
    title="Dovetail",
    version="1",
    description="Send `Authorization: Bearer TOKEN`. On this page your own sign-in is used, and "
    "what you try is really done.",
    urls_namespace="api",
    parser=StrictParser(),
    openapi_url=None,
    docs_url=None,
)
for module in (batches, collections, review, rules, records, connection, sending, system, feeds):
    api.add_router("", module.router)


def _explained(status: int, request: HttpRequest, failure: Any) -> HttpResponse:
    return error(status, str(failure))


def _refused(request: HttpRequest, failure: Any) -> HttpResponse:
    if isinstance(cause := failure.__cause__, orjson.JSONDecodeError):
        return error(400, _("The body is not valid JSON: %s.") % cause)
    return error(failure.status_code, str(failure))


def _anonymous(request: HttpRequest, failure: Any) -> HttpResponse:
    return error(401, _("Send “Authorization: Bearer” with a token, or sign in."))


def _invalid(request: HttpRequest, failure: Any) -> HttpResponse:
    details = [(_place(each["loc"]), each["msg"].rstrip(".")) for each in failure.errors]
    return error(422, " ".join(f"{place}: {text}." for place, text in details), details)


def _place(steps: list[Any]) -> str:
    # Within a body, ninja's second step is the name of the route's own argument.
    return ".".join(map(str, [steps[0], *steps[2:]] if steps[0] == "body" else steps))


for kind, status in STATUSES.items():
    api.add_exception_handler(kind, partial(_explained, status))
api.add_exception_handler(HttpError, _refused)
api.add_exception_handler(AuthenticationError, _anonymous)
api.add_exception_handler(ValidationError, _invalid)
