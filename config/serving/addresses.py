"""Keeping from the database what an address can hold and a database cannot."""

from collections.abc import Callable
from typing import Any

from django.http import Http404, HttpRequest, HttpResponseBase, QueryDict

# Any number of this many digits fits a 64-bit column.
MOST_DIGITS = 18


class StorableMiddleware:
    """PostgreSQL fails on a NUL, and SQLite on a number of more than 64 bits."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        # The API refuses a NUL itself, naming the parameter. People paste one without knowing.
        if not request.path_info.startswith("/api/v1/"):
            if "\0" in request.path_info:
                raise Http404
            request.GET = _without_nul(request.GET)  # type: ignore[assignment]
        return self.get_response(request)

    def process_view(
        self, request: HttpRequest, view: object, args: object, kwargs: dict[str, Any]
    ) -> None:
        for name, value in kwargs.items():
            is_number = isinstance(value, int) or name.endswith(("id", "position"))
            if is_number and len(str(value)) > MOST_DIGITS:
                raise Http404


def _without_nul(query: QueryDict) -> QueryDict:
    if not any("\0" in name + "".join(values) for name, values in query.lists()):
        return query
    clean = QueryDict(mutable=True)
    for name, values in query.lists():
        clean.setlist(name.replace("\0", ""), [value.replace("\0", "") for value in values])
    return clean
