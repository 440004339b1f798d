"""Open to anybody: the manual holds nothing of the library's, and explains signing in."""

from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.views.decorators.cache import cache_control
from django.views.decorators.http import require_safe

from config.manual import pages
from core.ui import screens


@require_safe
def page(request: HttpRequest, page_name: str = pages.CONTENTS) -> HttpResponse:
    if page_name not in pages.names():
        raise Http404
    shown = pages.read(page_name)
    context = {"page": shown, "contents": pages.contents()}
    return screens.page(request, "manual/page.html", shown.title, context)


@require_safe
@cache_control(max_age=3600)
def image(request: HttpRequest, image_name: str) -> FileResponse:
    path = pages.images().get(image_name)
    if path is None:
        raise Http404
    return FileResponse(path.open("rb"))
