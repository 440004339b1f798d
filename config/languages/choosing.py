"""People read their own language. Programs always read English."""

from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponseBase
from django.utils import translation
from django.utils.cache import patch_vary_headers

from api.authentication import is_for_api


class LanguageMiddleware:
    """The language that was chosen, else the browser's.

    Unlike Django's LocaleMiddleware it leaves no language active afterwards, so a download, which
    is written later, is the same for everybody.
    """

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        if is_for_api(request) or request.path_info == "/healthz":
            with translation.override(settings.LANGUAGE_CODE):
                return self.get_response(request)
        language = request.LANGUAGE_CODE = translation.get_language_from_request(request)
        with translation.override(language):
            response = self.get_response(request)
        if not response.streaming:
            patch_vary_headers(response, ["Accept-Language", "Cookie"])
            response.headers.setdefault("Content-Language", language)
        return response
