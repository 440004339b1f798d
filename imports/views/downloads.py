"""Files from a batch: its results, its rejects, its report and the upload itself."""

from pathlib import PurePath

from django.conf import settings
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.utils import translation

from core.ui.downloading import attachment, records_response, scratch_file
from core.ui.screens import needs
from imports.intake import uploads
from imports.models import Batch
from imports.refusal import Refusal
from imports.reports import downloads, lines


@needs("imports.view_batch")
def download(request: HttpRequest, batch_id: int, what: str) -> HttpResponseBase:
    batch = get_object_or_404(Batch, pk=batch_id)
    if what != "results" and (batch.cleaned_at or (not batch.size and what != "report")):
        raise Http404
    if what == "original":
        return attachment(uploads.reopen(batch), batch.file_name)
    name = PurePath(batch.file_name.removesuffix(".gz"))
    stem, back = f"{name.stem}-{what}", batch.get_absolute_url()
    if what == "not-imported":
        return records_response(request, downloads.not_imported(batch), stem, back)
    if what == "results":
        try:
            records = downloads.RESULTS["ils"](batch, request.user.get_username())
        except Refusal as refusal:
            messages.error(request, str(refusal))
            return redirect(back)
        return records_response(request, records, stem, back)
    if what not in ("report", "damaged"):
        raise Http404
    file = scratch_file()
    if what == "report":
        with translation.override(settings.LANGUAGE_CODE):
            file.writelines(lines.as_csv(batch, for_excel=True))
        return attachment(file, f"{name.stem}-report.csv", "text/csv; charset=utf-8")
    file.writelines(downloads.damaged(batch))
    return attachment(file, f"{name.stem}-damaged{name.suffix}")
