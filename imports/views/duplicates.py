"""The screens: starting a search, its groups, one group, and the confirmations."""

from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Count, Q
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext
from django.views.decorators.http import require_POST

from core.ui.screens import Crumb, Form, needs, page, require
from imports import jobs
from imports.duplicates import deciding, merging, reports, searching
from imports.duplicates.deciding import Choice, Decision
from imports.intake.forms import RuleField
from imports.models import Batch, DuplicateGroup
from imports.refusal import Refusal
from imports.sources.duplicates import DuplicateSearch
from matching.rules.rule import RuleError
from matching.rules.shipped import default_rule
from records.items.fields import count_items
from records.record import RecordType

PER_PAGE = 50
FILTERS = {
    "": (gettext_lazy("All groups"), Q(number__gt=0)),
    "undecided": (gettext_lazy("Undecided"), Q(decision="")),
    "doubtful": (gettext_lazy("Doubtful"), Q(doubtful=True)),
    "decided": (gettext_lazy("Decided"), ~Q(decision="")),
    "merged": (gettext_lazy("Merged"), Q(merged=True)),
    "conflicts": (gettext_lazy("Held up"), ~Q(obstacle="")),
}
_TO_MERGE = Q(decision=Decision.MERGE, merged=False)


class SearchForm(Form):
    rule = RuleField(empty_label=None)


def _crumbs(batch: Batch | None = None) -> list[Crumb]:
    trail: list[Crumb] = [(_("Duplicates"), reverse("admin:imports_batch_duplicates"))]
    return [*trail, (batch, batch.get_absolute_url())] if batch else trail


@needs("imports.view_batch")
def searches(request: HttpRequest) -> HttpResponse:
    if request.method == "POST":
        require(request, "imports.review_batch")
        form = SearchForm(request.POST)
        if form.is_valid():
            try:
                job = searching.start(form.cleaned_data["rule"], request.user.get_username())
            except RuleError as error:
                form.add_error("rule", str(error))
            else:
                jobs.enqueue(job)
                return redirect(job.own_batch)
    else:
        try:
            form = SearchForm(initial={"rule": default_rule(RecordType.BIBLIO)})
        except RuleError:
            form = SearchForm()
    earlier = (
        DuplicateSearch.batches()
        .annotate(found=Count("groups"))
        .prefetch_related("jobs")
        .order_by("-id")
    )
    context = {"form": form, "page": Paginator(earlier, PER_PAGE).get_page(request.GET.get("page"))}
    return page(request, "imports/duplicates/searches.html", _("Duplicates"), context)


def overview(request: HttpRequest, batch: Batch, context: dict[str, Any]) -> HttpResponse:
    """The batch page of a search."""
    if batch.state != Batch.State.STAGING:
        show = request.GET.get("show", "")
        show = show if show in FILTERS else ""
        groups = batch.groups.filter(FILTERS[show][1]).prefetch_related("members")
        context = context | {
            "show": show,
            "tiles": [
                (name, label, batch.groups.filter(test).count())
                for name, (label, test) in FILTERS.items()
            ],
            "page": Paginator(groups, PER_PAGE).get_page(request.GET.get("page")),
            "sure": deciding.sure_and_undecided(batch).count(),
            "can_approve": batch.groups.filter(_TO_MERGE).exists(),
            "can_undo": batch.can_undo,
        }
    return page(request, "imports/duplicates/batch.html", batch, context, _crumbs())


def confirm(request: HttpRequest, batch: Batch) -> HttpResponse:
    context = {"batch": batch, "forecast": merging.forecast(batch)}
    return page(
        request,
        "imports/duplicates/approve.html",
        _("Check before merging"),
        context,
        _crumbs(batch),
    )


@needs("imports.view_batch")
def group(request: HttpRequest, batch_id: int, number: int) -> HttpResponse:
    shown = get_object_or_404(DuplicateGroup, batch_id=batch_id, number=number)
    batch = shown.batch
    if request.method == "POST":
        return _decide(request, shown)
    rows = deciding.records_of([shown])
    choice = _chosen(request.GET) or deciding.standing_choice(shown, rows)
    context: dict[str, Any] = {
        "batch": batch,
        "group": shown,
        "choice": choice,
        "seen": deciding.fingerprint(rows),
        "stamp": deciding.decision_stamp(shown),
        "threshold": batch.rule.threshold,
        "may_decide": request.user.has_perm("imports.review_batch") and not shown.merged,
        "previous": batch.groups.filter(number__lt=number).last(),
        "next": batch.groups.filter(number__gt=number).first(),
        "members": [
            (member, row, count_items(row.record) if row else 0)
            for member in shown.members.all()
            for row in [rows.get(member.record_id)]
        ],
    }
    if choice and choice.keeper in rows and not shown.merged:
        context["keeper"] = rows[choice.keeper]
        context["others"] = [row for n, row in sorted(rows.items()) if n != choice.keeper]
        try:
            context["preview"] = deciding.preview(batch, choice, rows)
        except Refusal as refusal:
            context["problem"] = str(refusal)
    return page(request, "imports/duplicates/group.html", shown, context, _crumbs(batch))


def _chosen(data: QueryDict) -> Choice | None:
    try:
        return Choice.of(int(data.get("keeper", "")), [int(n) for n in data.getlist("ticked")])
    except ValueError:
        return None


def _decide(request: HttpRequest, shown: DuplicateGroup) -> HttpResponse:
    require(request, "imports.review_batch")
    action, person = request.POST.get("action"), request.user.get_username()
    stamp = request.POST.get("stamp", "")
    try:
        if action in ("take_back", "withdraw"):  # the second is what release 0.4 sent
            deciding.take_back(shown, stamp)
            return redirect(shown)
        if action == Decision.DISMISS:
            deciding.dismiss(shown, person, stamp)
        elif action == Decision.MERGE and (choice := _chosen(request.POST)):
            deciding.merge(shown, choice, request.POST.get("seen", ""), person, stamp)
        else:
            raise Refusal(_("Choose the record to keep."))
    except Refusal as refusal:
        messages.error(request, str(refusal))
        return redirect(shown)
    following = shown.batch.groups.filter(decision="", number__gt=shown.number).first()
    return redirect(following or shown.batch)


@needs("imports.revert_batch")
def undo_group(request: HttpRequest, batch_id: int, number: int) -> HttpResponse:
    shown = get_object_or_404(DuplicateGroup, batch_id=batch_id, number=number)
    if request.method == "POST":
        try:
            merging.unmerge_group(shown, request.POST.get("seen", ""), request.user.get_username())
        except Refusal as refusal:
            messages.error(request, str(refusal))
            return redirect(request.path if shown.merged else shown)
        messages.success(request, _("The merge is undone."))
    if not shown.merged:
        return redirect(shown)
    rows = deciding.records_of([shown])
    plan = merging.Unmerging.of(shown.batch, [number])
    obstacles, results = plan.reasons(), plan.results()
    context = {
        "batch": shown.batch,
        "group": shown,
        "seen": plan.fingerprint(rows),
        "obstacles": obstacles,
        "members": [
            (member, obstacles.get(member.record_id), member.record_id in results)
            for member in shown.members.filter(included=True)
        ],
        "keeper": rows.get(shown.keeper_id or 0),
        "keeper_after": results.get(shown.keeper_id),
    }
    trail = [*_crumbs(shown.batch), (shown, shown.get_absolute_url())]
    return page(request, "imports/duplicates/undo.html", _("Undo"), context, trail)


@require_POST
@needs("imports.review_batch")
def accept_sure(request: HttpRequest, batch_id: int) -> HttpResponse:
    batch = get_object_or_404(DuplicateSearch.batches(), pk=batch_id)
    try:
        count = deciding.accept_sure(batch, request.user.get_username())
    except Refusal as refusal:
        messages.error(request, str(refusal))
    else:
        message = ngettext("%d group is ready to merge.", "%d groups are ready to merge.", count)
        messages.success(request, message % count)
    return redirect(batch)


@needs("imports.view_batch")
def removed(request: HttpRequest, batch_id: int) -> HttpResponse:
    batch = get_object_or_404(DuplicateSearch.batches(), pk=batch_id)
    name = content_disposition_header(True, f"duplicates-{batch.pk}-removed.csv")
    return HttpResponse(
        reports.removed_as_csv(batch),
        content_type="text/csv; charset=utf-8",
        headers={"Content-Disposition": name or ""},
    )
