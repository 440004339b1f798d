"""The OpenAPI description and its page.

Swagger UI is served from django-ninja's package by a view. Installing "ninja" as an app would do
the same, but would make every command import pydantic.
"""

from importlib.resources import files

from django.contrib.auth.decorators import login_required
from django.http import FileResponse, Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import cache_control
from django.views.decorators.http import require_safe

from api.errors import error
from api.v1.root import api

SWAGGER_FILES = ("swagger-ui.css", "swagger-ui-bundle.js", "swagger-ui-init.js")


@require_safe
def description(request: HttpRequest) -> HttpResponse:
    if not request.user.is_authenticated:
        return error(401, _("Send “Authorization: Bearer” with a token, or sign in."))
    return JsonResponse(api.get_openapi_schema())


@require_safe
@login_required
def page(request: HttpRequest) -> HttpResponse:
    swagger = {
        "url": reverse("api_description"),
        "validatorUrl": None,
        "deepLinking": True,
        "defaultModelsExpandDepth": 0,
    }
    return render(request, "api/docs.html", {"swagger": swagger})


@require_safe
@cache_control(max_age=3600)
def swagger_file(request: HttpRequest, name: str) -> FileResponse:
    if name not in SWAGGER_FILES:
        raise Http404
    return FileResponse(files("ninja").joinpath("static", "ninja", name).open("rb"))
