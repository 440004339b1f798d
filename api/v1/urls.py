from collections.abc import Callable
from functools import wraps
from typing import Any, cast

from django.http import HttpRequest, HttpResponseBase, HttpResponseNotAllowed
from django.urls import path
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_safe
from django.views.generic import RedirectView

from api.errors import error
from api.v1 import reference
from api.v1.root import api

View = Callable[..., HttpResponseBase]


def _shaped(view: View) -> View:
    """A 405 is returned rather than raised, so no exception handler sees it."""

    @csrf_exempt  # `access.Session` checks instead, and answers in JSON.
    @wraps(view)
    def shaped(request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        response = view(request, **kwargs)
        if isinstance(response, HttpResponseNotAllowed):
            allowed = ", ".join(sorted(response["Allow"].split(", ")))
            response = error(405, _("This address takes only %s.") % allowed)
            response["Allow"] = allowed
        return response

    return shaped


_routes, _app, _namespace = api.urls
for _route in _routes:
    _route.callback = _shaped(cast("View", _route.callback))

urlpatterns = [
    path("", _shaped(require_safe(RedirectView.as_view(pattern_name="api_docs")))),
    path("docs", _shaped(reference.page), name="api_docs"),
    path("docs/<name>", _shaped(reference.swagger_file), name="api_docs_file"),
    path("openapi.json", _shaped(reference.description), name="api_description"),
    path("", (_routes, _app, _namespace)),
]
