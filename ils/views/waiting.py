"""What waits to go back, its files, and saying that one has been loaded."""

from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from catalog.models import LibrarySystem, SystemRecord
from core.ui.downloading import attachment, records_response, scratch_file
from core.ui.screens import needs, page
from ils import numbers
from ils.models import Connection, Download, Part
from ils.waiting import downloads
from ils.waiting.differences import Difference, differences, waiting_links
from ils.waiting.parts import parts_of
from ils.waiting.summary import summarise_waiting
from imports.models import Batch
from imports.refusal import Refusal
from records import writing
from records.record import Flavour, RecordType
from records.summary import summarise

PER_PAGE = 50
SHOWN = 15
_FORMATS = ("marc", "marcxml", "pica-plain", "pica-normalized")


def _batch(request: HttpRequest) -> Batch | None:
    number = request.GET.get("batch", "")
    if number and not (number.isascii() and number.isdigit() and len(number) < 19):
        raise Http404
    return get_object_or_404(Batch, pk=number) if number else None


def _address(batch: Batch | None) -> str:
    return reverse("admin:ils_waiting") + (f"?batch={batch.pk}" if batch else "")


@needs("ils.view_download")
def overview(request: HttpRequest) -> HttpResponse:
    batch = _batch(request)
    summary, connection = summarise_waiting(batch), Connection.current()
    ids = waiting_links(batch).order_by("id").values_list("id", flat=True)
    listed = Paginator(ids, PER_PAGE).get_page(request.GET.get("page"))
    formats = [(name, writing.FORMATS[name]) for name in _FORMATS]
    context = {
        "batch": batch,
        "system": LibrarySystem.current(),
        "summary": summary,
        "shares": [
            (share, [each for each in formats if share.flavour in each[1].flavours])
            for share in summary.shares
        ],
        "downloads": downloads.with_standing()[:SHOWN],
        "page": listed,
        "rows": list(map(_row, differences(ids=list(listed)))),
        "clashes": len(numbers.clashes()),
        "has_numbers": SystemRecord.objects.numbered().exists(),
        "to_koha": connection is not None and connection.kind == "koha",
    }
    crumbs = [(batch, batch.get_absolute_url())] if batch else []
    return page(request, "ils/waiting.html", _("What waits to go back"), context, crumbs)


def _row(difference: Difference) -> dict[str, Any]:
    record = difference.ours or difference.theirs
    return {
        "difference": difference,
        "summary": record and summarise(record),
        "parts": [part for part in parts_of(difference) if part is not Part.ALL],
    }


@needs("ils.view_download")
def download(request: HttpRequest, part: str) -> HttpResponseBase:
    batch, kind, flavour = _batch(request), request.GET.get("type"), request.GET.get("flavour")
    try:
        results = downloads.Results(
            Part(part),
            batch,
            request.user.get_username(),
            RecordType(kind) if kind else None,
            Flavour(flavour) if flavour else None,
        )
    except ValueError as error:
        raise Http404 from error
    except Refusal as refusal:
        messages.error(request, str(refusal))
        return redirect(_address(batch))
    response: HttpResponseBase
    if results.part.is_list:
        file = scratch_file()
        file.writelines(f"{line}\n".encode() for line in results.lines())
        response = attachment(file, f"{results.stem}.txt", "text/plain; charset=utf-8")
    else:
        response = records_response(request, results.records(), results.stem, _address(batch))
    if results.download is None:
        messages.info(request, _("Nothing of that kind waits any longer."))
        return redirect(_address(batch))
    return response


@require_POST
@needs("ils.change_download")
def mark(request: HttpRequest, download_id: int) -> HttpResponse:
    marked = get_object_or_404(Download, pk=download_id)
    if "not_loaded" in request.POST:
        downloads.unmark(marked)
        messages.success(request, _("What download %d holds waits again.") % marked.pk)
    else:
        downloads.mark_loaded(marked, request.user.get_username())
        said = _("Download %d is marked as loaded. The next refresh confirms it.")
        messages.success(request, said % marked.pk)
    return redirect(_address(_batch(request)))
