"""Who may call a route. This runs before the request is validated or its upload is looked at."""

from django.conf import settings
from django.http import HttpRequest
from django.utils.translation import gettext as _
from ninja.errors import HttpError
from ninja.security.base import AuthBase
from ninja.utils import check_csrf

from api.authentication import bearer


def demand(request: HttpRequest, permission: str) -> None:
    if not request.user.has_perm(permission):
        raise HttpError(
            403,
            _("Your role lacks the permission %s. Ask an administrator for another role.")
            % permission,
        )


class Way(AuthBase):
    """A way of signing in. Middleware has already set `request.user`."""

    def __init__(self, permission: str) -> None:
        self.permission = permission
        super().__init__()


class Token(Way):
    openapi_type = "http"
    openapi_scheme = "bearer"

    def __call__(self, request: HttpRequest) -> bool:
        if bearer(request) is None or not request.user.is_authenticated:
            return False
        demand(request, self.permission)
        return True


class Session(Way):
    openapi_type = "apiKey"
    openapi_in = "cookie"
    openapi_name = settings.SESSION_COOKIE_NAME

    def __call__(self, request: HttpRequest) -> bool:
        if not request.user.is_authenticated:
            return False
        if check_csrf(request):
            raise HttpError(403, _("Send the csrftoken cookie as X-CSRFToken, or use a token."))
        demand(request, self.permission)
        return True


def needs(permission: str) -> list[Way]:
    return [Token(permission), Session(permission)]
