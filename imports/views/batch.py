"""A batch's page: its job's progress, its counts and its records."""

from __future__ import annotations

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from catalog.models import CatalogRecord
from catalog.screens import needs, page, require
from imports import jobs
from imports.forecast import forecast
from imports.lease import silent_since
from imports.models import Batch, Job, Outcome
from imports.views.navigation import crumbs

PER_PAGE = 50
STEERED_BY: dict[str, str] = {
    Job.Kind.LOAD: "imports.load_catalog",
    Job.Kind.STAGE: "imports.add_batch",
    Job.Kind.COMMIT: "imports.commit_batch",
    Job.Kind.REVERT: "imports.revert_batch",
}


@needs("imports.view_batch")
def overview(request: HttpRequest, batch_id: int) -> HttpResponse:
    batch = get_object_or_404(Batch, pk=batch_id)
    job = batch.last_job
    context: dict[str, object] = {
        "batch": batch,
        "job": job,
        "may_steer": job and request.user.has_perm(STEERED_BY[job.kind]),
    }
    if batch.state != Batch.State.STAGING:
        context |= _results(request, batch)
    return page(request, "imports/batch.html", batch, context, crumbs())


def _results(request: HttpRequest, batch: Batch) -> dict[str, object]:
    chosen = request.GET.get("outcome", "")
    records = batch.records.filter(outcome=chosen) if chosen in Outcome.values else batch.records
    listed = Paginator(records.defer("data").order_by("position"), PER_PAGE).get_page(
        request.GET.get("page")
    )
    targets = CatalogRecord.objects.defer("data").in_bulk({row.target_id for row in listed})
    counts = batch.counts()
    return {
        "outcome": chosen,
        "counts": [(outcome, counts[outcome]) for outcome in Outcome],
        "page": listed,
        "rows": [(row, targets.get(row.target_id)) for row in listed],
        "forecast": forecast(batch),
        "can_undo": batch.can_undo,
    }


@needs("imports.view_batch")
def progress(request: HttpRequest, batch_id: int) -> HttpResponse:
    job = get_object_or_404(Batch, pk=batch_id).last_job
    if job is None or not job.active:
        return HttpResponse(headers={"HX-Refresh": "true"})
    unheard = job.state == Job.State.QUEUED and job.created_at < silent_since()
    return render(request, "imports/_progress.html", {"job": job, "unheard": unheard})


@require_POST
@needs("imports.view_batch")
def steer(request: HttpRequest, batch_id: int) -> HttpResponse:
    """Stop the batch's job, or continue it."""
    batch = get_object_or_404(Batch, pk=batch_id)
    if job := batch.last_job:
        require(request, STEERED_BY[job.kind])
        if "stop" in request.POST:
            jobs.cancel(job)
        else:
            jobs.enqueue(jobs.retry(job))
    return redirect(batch)
