"""The check before a batch is imported."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.module_loading import import_string
from django.utils.translation import gettext as _

from core.ui.screens import needs, page
from imports import jobs
from imports.commit.forecast import forecast
from imports.models import Batch
from imports.refusal import Outdated, Refusal
from imports.sources.interface import source_of
from imports.staging import rematch
from imports.views.navigation import crumbs
from matching.rules.rule import RuleError


@needs("imports.commit_batch")
def approve(request: HttpRequest, batch_id: int) -> HttpResponse:
    batch = get_object_or_404(Batch, pk=batch_id)
    try:
        if request.method == "POST":
            person, shown = request.user.get_username(), request.POST.get("shown", "")
            jobs.enqueue(jobs.approve(batch, person, shown))
            return redirect(batch)
        response: HttpResponse = import_string(source_of(batch).approval_page)(request, batch)
        return response
    except Outdated as refusal:
        messages.error(request, str(refusal))
        return redirect(request.path)
    except (Refusal, RuleError) as refusal:
        messages.error(request, str(refusal))
        return redirect(batch)


def rows_page(request: HttpRequest, batch: Batch) -> HttpResponse:
    current = rematch.before_approval(batch)
    context = {
        "batch": batch,
        "forecast": forecast(batch),
        "current": current,
        "earlier": batch.earlier_copy(),
    }
    title = _("Check before importing")
    return page(request, "imports/approve.html", title, context, crumbs(batch))
