"""The confirmation for approving a batch."""

from __future__ import annotations

from collections.abc import Callable

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _

from catalog.screens import needs, page
from imports import jobs
from imports.duplicates import views as duplicates
from imports.forecast import forecast
from imports.models import Batch, Job
from imports.refusal import Refusal
from imports.views.navigation import crumbs


@needs("imports.commit_batch")
def approve(request: HttpRequest, batch_id: int) -> HttpResponse:
    batch = get_object_or_404(Batch, pk=batch_id)
    if request.method == "POST":
        return _begin(request, batch, jobs.approve)
    if batch.kind == Batch.Kind.DUPLICATES:
        return duplicates.confirm(request, batch)
    context = {"batch": batch, "forecast": forecast(batch), "earlier": batch.earlier_copy()}
    return page(request, "imports/approve.html", _("Approve"), context, crumbs(batch))


def _begin(request: HttpRequest, batch: Batch, start: Callable[[Batch, str], Job]) -> HttpResponse:
    try:
        jobs.enqueue(start(batch, request.user.get_username()))
    except Refusal as refusal:
        messages.error(request, str(refusal))
    return redirect(batch)
