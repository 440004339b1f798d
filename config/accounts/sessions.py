"""What happens to a request whose session has ended. static/dovetail/session.js is the rest."""

from collections.abc import Callable
from urllib.parse import urlencode, urlsplit

from django.conf import settings
from django.contrib import auth, messages
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.http.response import HttpResponseBase
from django.middleware.csrf import get_token
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_http_methods

from api.authentication import is_for_api
from config.serving import views
from config.site import SignInForm, may_enter


@never_cache
@sensitive_post_parameters()
@require_http_methods(["GET", "POST"])
def sign_in_again(request: HttpRequest) -> JsonResponse:
    """Who is signed in, and a CSRF token that is good now. A POST signs in first."""
    answer = {}
    if request.method == "POST":
        form = SignInForm(request, data=request.POST)
        if form.is_valid():
            auth.login(request, form.get_user())
        else:
            answer["error"] = str(next(iter(form.errors.values()))[0])
    user = str(request.user.pk) if may_enter(request.user) else ""
    return JsonResponse({"user": user, "token": get_token(request), **answer})


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    """The CSRF failure view. Signing in changes the token, so this befalls honest people."""
    if is_for_api(request):
        return views.expired_form(request)
    if _is_from_script(request):
        return HttpResponse(status=401)
    back = _page_behind(request)
    if not back:
        return views.expired_form(request)
    if request.path == reverse("admin:login"):
        takes_cookies = settings.CSRF_COOKIE_NAME in request.COOKIES
        return redirect(back) if takes_cookies else views.expired_form(request)
    return _come_back(request, back)


class EndedSessionMiddleware:
    """Mends the redirect to the sign-in page where following it would go wrong.

    A script would put that page inside another, and a POST would return as a GET to an address
    that may take none. Goes after Django's MessageMiddleware.
    """

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        response = self.get_response(request)
        if response.status_code == 405 and request.method == "GET" and not is_for_api(request):
            return views.only_for_forms(request, response["Allow"])
        sign_in = reverse("admin:login")
        to_sign_in = response.get("Location", "").startswith(f"{sign_in}?next=")
        if not to_sign_in or request.path in (sign_in, reverse("set_language")):
            return response
        if _is_from_script(request):
            return HttpResponse(status=401)
        if request.method == "POST":
            return _come_back(request, _page_behind(request) or reverse("admin:index"))
        return response


def _is_from_script(request: HttpRequest) -> bool:
    return "HX-Request" in request.headers or "X-Requested-With" in request.headers


def _page_behind(request: HttpRequest) -> str:
    """The page of this site on which the form was, if the browser says."""
    referrer = request.headers.get("Referer", "")
    if not url_has_allowed_host_and_scheme(referrer, {request.get_host()}):
        return ""
    parts = urlsplit(referrer)
    return "/" + parts.path.lstrip("/\\") + (f"?{parts.query}" if parts.query else "")


def _come_back(request: HttpRequest, back: str) -> HttpResponse:
    # The sign-in page shows no messages, so this one waits for the page with the form.
    messages.warning(
        request,
        _(
            "Your session had ended, so what you sent was not saved. Send it again. "
            "Your browser's Back button may still have what you typed."
        ),
    )
    if may_enter(request.user):
        return redirect(back)
    return redirect(f"{reverse('admin:login')}?{urlencode({'ended': 1, 'next': back}, safe='/')}")
