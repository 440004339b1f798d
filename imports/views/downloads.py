"""Files from a batch: its results, its rejects, its report and the upload itself."""

from __future__ import annotations

from pathlib import PurePath

from django.http import Http404, HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404

from core.ui.downloading import attachment, records_response, scratch_file
from core.ui.screens import needs
from imports.intake import uploads
from imports.models import Batch
from imports.reports import downloads, lines

_RECORDS = {"results": downloads.results, "not-imported": downloads.not_imported}


@needs("imports.view_batch")
def download(request: HttpRequest, batch_id: int, what: str) -> HttpResponseBase:
    batch = get_object_or_404(Batch, pk=batch_id)
    if batch.cleaned_at and what != "results":
        raise Http404
    if what == "original":
        return attachment(uploads.reopen(batch), batch.file_name)
    name = PurePath(batch.file_name.removesuffix(".gz"))
    if what in _RECORDS:
        back = batch.get_absolute_url()
        return records_response(request, _RECORDS[what](batch), f"{name.stem}-{what}", back)
    if what not in ("report", "damaged"):
        raise Http404
    file = scratch_file()
    if what == "report":
        file.writelines(lines.as_csv(batch, for_excel=True))
        return attachment(file, f"{name.stem}-report.csv", "text/csv; charset=utf-8")
    file.writelines(downloads.damaged(batch))
    return attachment(file, f"{name.stem}-damaged{name.suffix}")
