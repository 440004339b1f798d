"""A batch's page: its job's progress, its counts and its records."""

from __future__ import annotations

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Count, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from catalog.models import CatalogRecord
from core.jobs.kinds import handler_for
from core.ui.screens import needs, page, require
from imports import jobs
from imports.library_system import follower
from imports.models import Action, Batch, Outcome, Reason
from imports.refusal import Refusal
from imports.review import decisions
from imports.review.filtering import FilterForm
from imports.views import duplicates
from imports.views.navigation import crumbs
from records import writing

PER_PAGE = 50


@needs("imports.view_batch")
def overview(request: HttpRequest, batch_id: int) -> HttpResponse:
    batch = get_object_or_404(Batch, pk=batch_id)
    job = batch.last_job
    context: dict[str, object] = {
        "batch": batch,
        "job": job,
        "earlier": batch.earlier_copy(),
        "may_steer": job and request.user.has_perm(handler_for(job.kind).permission),
    }
    if batch.is_duplicate_search:
        return duplicates.overview(request, batch, context)
    if batch.state != Batch.State.STAGING:
        context |= _results(request, batch)
    return page(request, "imports/batch.html", batch, context, crumbs())


def _results(request: HttpRequest, batch: Batch) -> dict[str, object]:
    shown = FilterForm(request.GET)
    positions = shown.records(batch).order_by("position").values_list("position", flat=True)
    listed = Paginator(positions, PER_PAGE).get_page(request.GET.get("page"))
    rows = list(batch.records.filter(position__in=list(listed)).defer("data").order_by("position"))
    related = {
        row: [each.record_id for each in row.evidence.related if each.record_id != row.target_id]
        for row in rows
    }
    named = {row.target_id for row in rows}.union(*related.values())
    held = CatalogRecord.objects.defer("data").in_bulk(named)
    counts = batch.counts()
    holdings = batch.holdings()
    open_rows = batch.records.filter(status="")
    return {
        "filter": shown,
        "counts": [(outcome, counts[outcome]) for outcome in Outcome],
        "damaged": counts[Outcome.INVALID] - holdings,
        "holdings": holdings,
        "held_back": open_rows.filter(
            decision="", reason__in=[Reason.TRUNCATED, Reason.UNREAD]
        ).first(),
        "page": listed,
        "rows": [
            (row, held.get(row.target_id), [held[n] for n in related[row] if n in held])
            for row in rows
        ],
        "can_approve": batch.needs_approval
        and open_rows.filter(
            Q(outcome__in=[Outcome.MATCHED, Outcome.NEW]) | ~Q(decision="")
        ).exists(),
        "shown": decisions.fingerprint(shown.records(batch)),
        "withdrawals": open_rows.filter(outcome=Outcome.REVIEW, deleted=True).exists(),
        "can_undo": batch.can_undo,
        "waiting": 0 if batch.is_load else follower().waiting(batch),
        "formats": {
            name: each
            for name, each in writing.FORMATS.items()
            if set(batch.flavours) & set(each.flavours)
        },
    }


@require_POST
@needs("imports.review_batch")
def decide_all(request: HttpRequest, batch_id: int) -> HttpResponse:
    """One decision for every record under the filter."""
    batch = get_object_or_404(Batch, pk=batch_id)
    shown, action = FilterForm(request.GET), request.POST.get("action")
    try:
        if not shown.is_valid() or action not in (*Action.values, "withdraw"):
            raise Refusal(_("Correct the filter and choose a decision."))
        chosen = shown.records(batch)
        total = chosen.count()
        seen = request.POST.get("shown")
        if action == "withdraw" and "confirmed" not in request.POST:
            return _confirm_withdrawal(request, batch, shown)
        if action == "withdraw":
            done = decisions.withdraw_all(batch, chosen, seen)
        else:
            person = request.user.get_username()
            done = decisions.decide_all(batch, chosen, Action(action), person, seen)
    except Refusal as refusal:
        messages.error(request, str(refusal))
    else:
        message = _("Done for %(done)d of %(total)d records.") % {"done": done, "total": total}
        if done < total and action != "withdraw":
            message += " " + _("The others are decided, imported, or need a choice of their own.")
        messages.success(request, message)
    return redirect(f"{batch.get_absolute_url()}?{shown.query}")


def _confirm_withdrawal(request: HttpRequest, batch: Batch, shown: FilterForm) -> HttpResponse:
    decided = shown.records(batch).filter(status="").exclude(decision="")
    people = list(decided.values_list("decided_by").annotate(Count("id")).order_by("decided_by"))
    context = {
        "batch": batch,
        "query": shown.query,
        "people": people,
        "total": sum(count for _person, count in people),
        "shown": decisions.fingerprint(shown.records(batch)),
    }
    return page(request, "imports/withdraw.html", _("Withdraw decisions"), context, crumbs(batch))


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
