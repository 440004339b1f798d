"""The one shape of every error."""

from collections.abc import Iterable
from http import HTTPStatus

from django.http import HttpRequest, JsonResponse

_CODES = {
    400: "bad_request",
    401: "unauthenticated",
    403: "forbidden",
    404: "not_found",
    405: "method_not_allowed",
    406: "not_acceptable",
    409: "conflict",
    413: "too_large",
    422: "invalid",
    500: "server_error",
}


def is_for_api(request: HttpRequest) -> bool:
    return request.path_info.startswith(("/api/", "/cgi-bin/"))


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
