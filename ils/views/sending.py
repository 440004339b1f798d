"""Sending to Koha: what would go, the confirmation of removals, and the report."""

from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from catalog.models import CatalogRecord
from core.jobs import runner
from core.jobs.kinds import handler_for
from core.ui.screens import Crumb, needs, page
from ils.connection import turns
from ils.koha import removals, sending
from ils.models import Connection, SendOutcome
from imports.models import Batch
from imports.refusal import Refusal
from records.record import Flavour, RecordType
from records.tags import tag_label

LINES_PER_PAGE = 50
RECENT = 10
TILES = (
    ("created", gettext_lazy("Created"), gettext_lazy("To create"), "new"),
    ("updated", gettext_lazy("Updated"), gettext_lazy("To update"), "matched"),
    ("deleted", gettext_lazy("Deleted"), gettext_lazy("To delete"), "duplicate"),
    ("conflicts", gettext_lazy("To review"), gettext_lazy("To review"), "review"),
    ("failed", gettext_lazy("Still waiting"), gettext_lazy("Cannot be sent"), "invalid"),
)


@needs("ils.send_system")
def overview(request: HttpRequest) -> HttpResponse:
    batch = _batch(request)
    if request.method == "POST":
        limit = 1 if "one" in request.POST else None
        return _start(request, batch, dry_run="dry_run" in request.POST, limit=limit)
    context = {
        "batch": batch,
        "connection": Connection.current(),
        "forecast": sending.forecast(batch),
        "running": turns.under_way(),
        "recent": sending.sends()[:RECENT],
    }
    crumbs = [(batch.file_name, batch.get_absolute_url())] if batch else []
    return page(request, "ils/sending/send.html", _("Send to Koha"), context, crumbs)


@needs("ils.send_system")
def confirm_removals(request: HttpRequest) -> HttpResponse:
    batch = _batch(request)
    if request.method == "POST":
        if "understood" in request.POST:
            return _start(request, batch, delete=request.POST.get("shown", ""))
        messages.error(request, _("Nothing was sent. Tick the box to confirm the removals."))
        return redirect(request.get_full_path())
    waiting, back = removals.waiting(batch), _address(batch.pk if batch else None)
    context = {
        "page": Paginator(waiting, LINES_PER_PAGE).get_page(request.GET.get("page")),
        "fingerprint": removals.fingerprint(waiting),
        "authorities": any(each.record_type == RecordType.AUTHORITY for each in waiting),
        "forecast": sending.forecast(batch),
        "back": back,
    }
    crumbs = [(_("Send to Koha"), back)]
    return page(request, "ils/sending/removals.html", _("Removals"), context, crumbs)


@needs("imports.view_batch")
def report(request: HttpRequest, send_id: int) -> HttpResponse:
    job = get_object_or_404(sending.sends(), pk=send_id)
    dry_run, counts = job.arguments["dry_run"], sending.counts(job)
    show = request.GET.get("show", "")
    show = show if show in (*sending.COUNTS, "altered") else ""
    lines = Paginator(sending.outcomes(job, show), LINES_PER_PAGE).get_page(request.GET.get("page"))
    held = CatalogRecord.objects.in_bulk([line.record_id for line in lines])
    may_send = request.user.has_perm("ils.send_system")
    back = _address(job.arguments["batch"])
    context = {
        "job": job,
        "dry_run": dry_run,
        "tiles": [(key, names[dry_run], tone, counts[key]) for key, *names, tone in TILES],
        "total": sending.outcomes(job).count(),
        "altered": sending.outcomes(job, "altered").count(),
        "show": show,
        "page": lines,
        "lines": [(line, _altered(line, held), line.record_id in held) for line in lines],
        "may_send": may_send,
        "may_resume": may_send and handler_for(job.kind).may_retry(job),
        "back": back,
    }
    crumbs: list[Crumb] = [(_("Send to Koha"), back)] if may_send else []
    title = (_("Dry run %d") if dry_run else _("Send %d")) % job.pk
    return page(request, "ils/sending/report.html", title, context, crumbs)


@needs("imports.view_batch")
def progress(request: HttpRequest, send_id: int) -> HttpResponse:
    job = get_object_or_404(sending.sends(), pk=send_id)
    if not job.active:
        return HttpResponse(headers={"HX-Refresh": "true"})
    return render(request, "dovetail/_progress.html", {"job": job, "address": request.path})


@require_POST
@needs("ils.send_system")
def steer(request: HttpRequest, send_id: int) -> HttpResponse:
    """Stop the send, or continue it."""
    job = get_object_or_404(sending.sends(), pk=send_id)
    try:
        if "stop" in request.POST:
            runner.cancel(job)
        else:
            runner.enqueue(turns.resume(job))
    except Refusal as refusal:
        messages.error(request, str(refusal))
    return redirect("admin:ils_send_report", job.pk)


def _start(request: HttpRequest, batch: Batch | None, **options: Any) -> HttpResponse:
    try:
        job = sending.start(request.user.get_username(), batch=batch, **options)
    except Refusal as refusal:
        messages.error(request, str(refusal))
        return redirect(request.get_full_path())
    return redirect("admin:ils_send_report", job.pk)


def _batch(request: HttpRequest) -> Batch | None:
    if not (number := request.GET.get("batch", "")):
        return None
    if not (number.isascii() and number.isdigit() and len(number) < 19):
        raise Http404
    return get_object_or_404(Batch, pk=number)


def _address(batch_id: int | None) -> str:
    return reverse("admin:ils_send", query={"batch": batch_id} if batch_id else None)


def _altered(line: SendOutcome, held: dict[int, CatalogRecord]) -> list[tuple[str, str, str, str]]:
    if not line.altered:
        return []
    flavour = held[line.record_id].record.flavour if line.record_id in held else Flavour.MARC21
    kind = RecordType(line.record_type)
    return [
        (tag, tag_label(flavour, kind, tag), sent, stored) for tag, sent, stored in line.altered
    ]
