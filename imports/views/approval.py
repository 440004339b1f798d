"""The two confirmations: approving a batch, and undoing it."""

from __future__ import annotations

from collections.abc import Callable

from django.contrib import messages
from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _

from catalog.screens import needs, page
from imports import jobs
from imports.forecast import forecast
from imports.models import Batch, Job
from imports.refusal import Refusal
from imports.views.navigation import crumbs


@needs("imports.commit_batch")
def approve(request: HttpRequest, batch_id: int) -> HttpResponse:
    batch = get_object_or_404(Batch, pk=batch_id, kind=Batch.Kind.IMPORT)
    if request.method == "POST":
        return _begin(request, batch, jobs.approve)
    context = {"batch": batch, "forecast": forecast(batch)}
    return page(request, "imports/approve.html", _("Approve"), context, crumbs(batch))


@needs("imports.revert_batch")
def undo(request: HttpRequest, batch_id: int) -> HttpResponse:
    batch = get_object_or_404(Batch, pk=batch_id)
    if request.method == "POST":
        return _begin(request, batch, jobs.undo)
    changes = dict(batch.changes.values_list("action").annotate(Count("id")).order_by())
    context = {"batch": batch, "changes": changes, "total": sum(changes.values())}
    return page(request, "imports/undo.html", _("Undo"), context, crumbs(batch))


def _begin(request: HttpRequest, batch: Batch, start: Callable[[Batch, str], Job]) -> HttpResponse:
    try:
        jobs.enqueue(start(batch, request.user.get_username()))
    except Refusal as refusal:
        messages.error(request, str(refusal))
    return redirect(batch)
