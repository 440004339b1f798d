"""The confirmation for discarding a batch that was never imported."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _

from core.ui.screens import needs, page
from imports.commit import cleaning, discarding
from imports.models import Batch
from imports.refusal import Refusal
from imports.views.navigation import crumbs


@needs("imports.delete_batch")
def discard(request: HttpRequest, batch_id: int) -> HttpResponse:
    batch = get_object_or_404(Batch, pk=batch_id)
    stale = False
    try:
        if request.method == "POST":
            shown = request.POST.get("shown", cleaning.NOTHING_UNFINISHED)
            discarding.discard(batch, request.user.get_username(), shown)
            messages.success(request, _("%(file)s has been discarded.") % {"file": batch})
            return redirect("admin:imports_batch_changelist")
        discarding.require_discardable(batch)
    except cleaning.UnconfirmedLoss:
        stale = True
    except Refusal as refusal:
        messages.error(request, str(refusal))
        return redirect(batch)
    context = {"batch": batch, "unfinished": cleaning.unfinished(batch), "stale": stale}
    status = 409 if stale else 200
    return page(request, "imports/discard.html", _("Discard"), context, crumbs(batch), status)
