"""Files from a batch: its results, its rejects, its report and the upload itself."""

from __future__ import annotations

import tempfile
from pathlib import PurePath
from typing import BinaryIO, cast

from django.contrib import messages
from django.http import FileResponse, Http404, HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.utils.html import format_html
from django.utils.translation import gettext as _

from catalog.screens import needs
from imports import downloads, reports, uploads
from imports.models import Batch
from records import writing

_RECORDS = {"results": downloads.results, "not-imported": downloads.not_imported}


@needs("imports.view_batch")
def download(request: HttpRequest, batch_id: int, what: str) -> HttpResponseBase:
    """Each is written whole first, so that a record which does not fit is never just missing."""
    batch = get_object_or_404(Batch, pk=batch_id)
    if batch.cleaned_at and what != "results":
        raise Http404
    if what == "original":
        return _attachment(uploads.reopen(batch), batch.file_name)
    name = PurePath(batch.file_name.removesuffix(".gz"))
    file = cast("BinaryIO", tempfile.TemporaryFile())  # noqa: SIM115 - the response closes it
    chosen = request.GET.get("to", "marc")
    if what == "report":
        file.writelines(reports.as_csv(batch, for_excel=True))
        return _attachment(file, f"{name.stem}-report.csv", "text/csv; charset=utf-8")
    if what == "damaged":
        file.writelines(downloads.damaged(batch))
        return _attachment(file, f"{name.stem}-damaged{name.suffix}")
    if what not in _RECORDS or chosen not in writing.FORMATS:
        file.close()
        raise Http404
    written = writing.write(_RECORDS[what](batch), chosen, file)
    remarks = written.problems + written.notes
    if remarks and "partial" not in request.GET:
        file.close()
        messages.error(
            request,
            format_html(
                '{} {} <a class="underline" href="{}&amp;partial">{}</a>',
                _("%d of the records do not fit this format.") % len(remarks),
                remarks[0],
                f"{request.path}?to={chosen}",
                _("Download it like that."),
            ),
        )
        return redirect(batch)
    kind = writing.FORMATS[chosen]
    return _attachment(file, f"{name.stem}-{what}.{kind.extension}", kind.media_type)


def _attachment(
    file: BinaryIO, name: str, media_type: str = "application/octet-stream"
) -> FileResponse:
    file.seek(0)
    return FileResponse(file, as_attachment=True, filename=name, content_type=media_type)
