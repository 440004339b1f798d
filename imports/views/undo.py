"""The confirmation for undoing a batch, with what would be left alone and why."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _

from core.ui.screens import needs, page
from imports import jobs
from imports.commit.undo_forecast import forecast_undo
from imports.models import Batch
from imports.refusal import Refusal
from imports.views.navigation import crumbs


@needs("imports.revert_batch")
def undo(request: HttpRequest, batch_id: int) -> HttpResponse:
    batch = get_object_or_404(Batch, pk=batch_id)
    if request.method == "POST":
        try:
            jobs.enqueue(jobs.undo(batch, request.user.get_username()))
        except Refusal as refusal:
            messages.error(request, str(refusal))
        return redirect(batch)
    context = {"batch": batch, "forecast": forecast_undo(batch)}
    return page(request, "imports/undo.html", _("Undo"), context, crumbs(batch))
