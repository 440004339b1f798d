"""Sending records to a browser as a file."""

import tempfile
from collections.abc import Callable, Iterable
from typing import BinaryIO, cast

from django.contrib import messages
from django.http import FileResponse, Http404, HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.utils.html import format_html
from django.utils.translation import gettext as _

from records import writing
from records.record import Record


def scratch_file() -> BinaryIO:
    """A temporary file for a response, which closes it."""
    return cast("BinaryIO", tempfile.TemporaryFile())


def attachment(
    file: BinaryIO, name: str, media_type: str = "application/octet-stream"
) -> FileResponse:
    file.seek(0)
    return FileResponse(file, as_attachment=True, filename=name, content_type=media_type)


def records_response(
    request: HttpRequest, records: Iterable[Record], stem: str, back: str, to: str = ""
) -> HttpResponseBase:
    """In `to`, or else `?to=`. The file is written first, so that no loss goes unmentioned."""
    to = to or request.GET.get("to", "marc")
    if to not in writing.FORMATS:
        raise Http404
    file = scratch_file()
    written = writing.write(records, to, file)
    remarks = written.problems + written.notes
    if remarks and "partial" not in request.GET:
        file.close()
        again = request.GET.copy()
        again["partial"] = "1"
        messages.error(
            request,
            format_html(
                '{} {} <a class="underline" href="{}?{}">{}</a>',
                _("%d of the records do not fit this format.") % len(remarks),
                remarks[0],
                request.path,
                again.urlencode(),
                _("Download it like that.") if written.count else "",
            ),
        )
        return redirect(back)
    kind = writing.FORMATS[to]
    return attachment(file, f"{stem}.{kind.extension}", kind.media_type)


class DownloadBegunMiddleware:
    """Tells a page that shows "Working…" that its file is coming, by deleting its cookie."""

    COOKIE = "dovetail_waiting"

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        response = self.get_response(request)
        is_file = response.get("Content-Disposition", "").startswith("attachment")
        if is_file and self.COOKIE in request.COOKIES:
            response.delete_cookie(self.COOKIE, samesite="Strict")
        return response
