"""The confirmation for cleaning a batch, with the unfinished work that would go."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _

from core.ui.screens import needs, page
from imports.commit import cleaning
from imports.models import Batch
from imports.refusal import Refusal
from imports.views.navigation import crumbs


@needs("imports.delete_batch")
def clean(request: HttpRequest, batch_id: int) -> HttpResponse:
    batch = get_object_or_404(Batch, pk=batch_id)
    stale = False
    if request.method == "POST":
        try:
            cleaning.clean(batch, shown=request.POST.get("shown", cleaning.NOTHING_UNFINISHED))
        except cleaning.UnconfirmedLoss:
            stale = True
        except Refusal as refusal:
            messages.error(request, str(refusal))
        if not stale:
            return redirect(batch)
    context = {"batch": batch, "unfinished": cleaning.unfinished(batch), "stale": stale}
    status = 409 if stale else 200
    return page(request, "imports/clean.html", _("Clean"), context, crumbs(batch), status)
