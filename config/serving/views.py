"""The health check, and the pages for things that go wrong."""

from dataclasses import asdict
from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from config.serving.health import check


@never_cache
@require_safe
def health(request: HttpRequest) -> JsonResponse:
    found = check()
    answer = {"status": "ok" if found.ok else "failing", **asdict(found)}
    return JsonResponse(answer, status=200 if found.ok else 503)


def _problem(status: int, title: str, advice: str) -> HttpResponse:
    # Rendered without the request: the session or the database may be what failed.
    page = render_to_string("problem.html", {"status": status, "title": title, "advice": advice})
    return HttpResponse(page, status=status)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    return _problem(
        400,
        _("Dovetail cannot accept this request"),
        _(
            "If every page says this, Dovetail does not know the host name in the address. "
            "Ask whoever runs it to add the name to DOVETAIL_ALLOWED_HOSTS."
        ),
    )


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    return _problem(
        403,
        _("Your role does not allow this"),
        _("Nothing was changed. If you need to do this, ask an administrator for another role."),
    )


def expired_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    return _problem(
        403,
        _("This form has expired"),
        _(
            "Nothing was changed. Go back, reload the page and try again. "
            "Your browser must accept cookies from this site."
        ),
    )


def only_for_forms(request: HttpRequest, allowed: str) -> HttpResponse:
    response = _problem(
        405,
        _("This address only takes a form"),
        _("Nothing was changed. Go back to the page that you were on, and press its button again."),
    )
    response["Allow"] = allowed
    return response


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    return _problem(
        404,
        _("There is no page at this address"),
        _("The address may be mistyped, or what it showed may have been deleted."),
    )


def locked_out(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
    return _problem(
        429,
        _("Too many failed sign-ins"),
        _(
            "This user name is locked on this computer for %(minutes)d minutes. Try again then, "
            "or ask an administrator to unlock it."
        )
        % {"minutes": settings.AXES_COOLOFF_TIME * 60},
    )


def server_error(request: HttpRequest) -> HttpResponse:
    return _problem(
        500,
        _("Something went wrong in Dovetail"),
        _("Try again. If it happens again, tell whoever runs Dovetail: the cause is in its log."),
    )
