"""Signing a request in by its token."""

from collections.abc import Callable

from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.utils.translation import gettext as _

from api.errors import error
from api.models import Token


def is_for_api(request: HttpRequest) -> bool:
    path = request.path_info
    # The admin puts this app's own screens under /api/ too. A token must not make more tokens.
    screen = path == "/api/" or path.startswith("/api/token/")
    return path.startswith(("/api/", "/cgi-bin/")) and not screen


def _only_reads(request: HttpRequest) -> bool:
    """Some questions are too long for an address, and so are posted."""
    asking = request.path_info in ("/api/v1/match", "/api/lookup", "/cgi-bin/sdrsmd")
    return asking or request.method in ("GET", "HEAD", "OPTIONS")


def bearer(request: HttpRequest) -> str | None:
    """The secret that the request offers, if it offers one."""
    scheme, _space, secret = request.headers.get("Authorization", "").partition(" ")
    return secret.strip() if scheme.lower() == "bearer" else None


class BearerMiddleware:
    """Goes after Django's AuthenticationMiddleware. A token opens the API, never the screens."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        if is_for_api(request) and (secret := bearer(request)) is not None:
            token = Token.valid(secret)
            if token is None:
                return error(
                    401,
                    _(
                        "The token is unknown or revoked, has expired, or its user is inactive. "
                        "Make a new one under API tokens."
                    ),
                )
            if token.read_only and not _only_reads(request):
                return error(403, _("The token is read-only. Make another under API tokens."))
            request.user = token.user
            # Another site cannot make a browser send this header, so there is nothing to forge.
            request._dont_enforce_csrf_checks = True  # type: ignore[attr-defined]
        return self.get_response(request)
