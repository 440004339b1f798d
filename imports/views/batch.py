"""A batch's page: its job's progress, its counts and its records."""

from typing import NamedTuple

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.module_loading import import_string
from django.views.decorators.http import require_POST

from core.jobs.kinds import handler_for
from core.ui.screens import needs, page, require
from imports import jobs
from imports.commit.discarding import may_discard
from imports.models import Batch, Outcome, Reason
from imports.review import causes, decisions, selecting
from imports.review.filtering import FilterForm
from imports.review.remaining import Remaining, remaining
from imports.review.sorting import Sorting
from imports.sources.interface import source_of
from imports.views import listing
from imports.views.navigation import crumbs
from records import writing

PER_PAGE = 50


@needs("imports.view_batch")
def overview(request: HttpRequest, batch_id: int) -> HttpResponse:
    batch = get_object_or_404(Batch, pk=batch_id)
    job, source = batch.last_job, source_of(batch)
    context: dict[str, object] = {
        "batch": batch,
        "job": job,
        "earlier": batch.earlier_copy(),
        "may_steer": job and request.user.has_perm(handler_for(job.kind).permission),
        "may_discard": request.user.has_perm("imports.delete_batch") and may_discard(batch),
        "may_decide": source.approval_job
        and request.user.has_perm("imports.review_batch")
        and not (job and job.active),
    }
    response: HttpResponse = import_string(source.overview_page)(request, batch, context)
    return response


def rows_page(request: HttpRequest, batch: Batch, context: dict[str, object]) -> HttpResponse:
    if batch.state != Batch.State.STAGING:
        context |= _results(request, batch)
    return page(request, "imports/batch.html", batch, context, crumbs())


def _results(request: HttpRequest, batch: Batch) -> dict[str, object]:
    holdings, counts = batch.holdings(), batch.counts()
    open_rows = batch.records.filter(status="")
    context: dict[str, object] = {
        "counts": counts,
        "damaged": counts[Outcome.INVALID] - holdings,
        "holdings": holdings,
        "can_undo": batch.can_undo,
        "formats": {
            name: each
            for name, each in writing.FORMATS.items()
            if set(batch.flavours) & set(each.flavours)
        },
    }
    shown = FilterForm(request.GET)
    if source_of(batch).reviews_rows:
        groups, left = causes.groups(batch), remaining(batch)
        shown.offer(group.cause for group in groups)
        undecided = open_rows.filter(outcome=Outcome.REVIEW, decision="")
        context |= {
            "left": left,
            "tiles": _tiles(counts, left, holdings),
            "groups": [each for each in groups if each.left and each.cause.needs_review],
            "besides": [each for each in groups if each.left and not each.cause.needs_review],
            "unnarrowed": shown.chosen in ({}, {"outcome": Outcome.REVIEW}),
            "first": undecided.order_by("position").values_list("position", flat=True).first(),
            "held_back": undecided.filter(reason__in=[Reason.TRUNCATED, Reason.UNREAD]).first(),
            "withdrawals": open_rows.filter(outcome=Outcome.REVIEW, deleted=True).exists(),
            "shown": decisions.fingerprint(shown.records(batch)),
            "stroke": selecting.last_stroke(batch, request.user.get_username()),
        }
    sorting = Sorting.parse(request.GET.get("sort", ""))
    records, number = shown.records(batch), request.GET.get("page")
    listed, rows = listing.page_of(batch, records, sorting, number, PER_PAGE)
    table = {"filter": shown, "sorting": sorting, "page": listed, "rows": listing.lines(rows)}
    return context | table


class Tile(NamedTuple):
    """For an outcome that waits for a person, `left` is less than `total` as decisions are made."""

    outcome: Outcome
    left: int
    total: int

    @property
    def decided(self) -> int:
        return self.total - self.left


def _tiles(counts: dict[str, int], left: Remaining, holdings: int) -> list[Tile]:
    waiting: dict[str, int] = {Outcome.REVIEW: left.review, Outcome.DUPLICATE: left.duplicate}
    # Holdings are skipped without a decision, so with them the count is of all.
    waiting |= {} if holdings else {Outcome.INVALID: left.invalid}
    return [Tile(each, waiting.get(each, counts[each]), counts[each]) for each in Outcome]


@needs("imports.view_batch")
def progress(request: HttpRequest, batch_id: int) -> HttpResponse:
    job = get_object_or_404(Batch, pk=batch_id).last_job
    if job is None or not job.active:
        return HttpResponse(headers={"HX-Refresh": "true"})
    return render(request, "imports/_progress.html", {"job": job})


@require_POST
@needs("imports.view_batch")
def steer(request: HttpRequest, batch_id: int) -> HttpResponse:
    """Stop the batch's job, or continue it."""
    batch = get_object_or_404(Batch, pk=batch_id)
    if job := batch.last_job:
        require(request, handler_for(job.kind).permission)
        if "stop" in request.POST:
            jobs.cancel(job)
        else:
            jobs.enqueue(jobs.retry(job))
    return redirect(batch)
