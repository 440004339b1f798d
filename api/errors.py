"""The one shape of every error."""

from collections.abc import Callable, Iterable
from http import HTTPStatus
from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils.translation import gettext_lazy as _

_CODES = {
    400: "bad_request",
    401: "unauthenticated",
    403: "forbidden",
    404: "not_found",
    405: "method_not_allowed",
    406: "not_acceptable",
    409: "conflict",
    413: "too_large",
    415: "unsupported_media_type",
    422: "invalid",
    500: "server_error",
    503: "unavailable",
}
_MESSAGES = {
    400: _("The request is malformed, or its host name is not in DOVETAIL_ALLOWED_HOSTS."),
    403: _("Your role does not allow this. Ask an administrator for another role."),
    404: _("There is nothing at this address. /api/v1/docs lists the addresses."),
    500: _("Something went wrong in Dovetail. Try again; the cause is in the server's log."),
}


def error(status: int, message: str, details: Iterable[tuple[str, str]] = ()) -> JsonResponse:
    """Each detail is a place in the request and what is wrong there."""
    body = {
        "status": status,
        "code": _CODES.get(status) or HTTPStatus(status).name.lower(),
        "message": message,
        "details": [{"place": place, "message": text} for place, text in details],
    }
    headers = {"WWW-Authenticate": "Bearer"} if status == HTTPStatus.UNAUTHORIZED else {}
    return JsonResponse({"error": body}, status=status, headers=headers)


def or_json(page: Callable[..., HttpResponse], status: int) -> Callable[..., HttpResponse]:
    """An error handler that gives people the page, and programs the API's shape."""

    def handler(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if request.path_info.startswith("/api/v1/"):
            return error(status, str(_MESSAGES[status]))
        return page(request, *args, **kwargs)

    return handler
