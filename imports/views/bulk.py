"""Decisions on several records at once: those ticked, or all under a filter."""

from django import forms
from django.contrib import messages
from django.contrib.humanize.templatetags.humanize import intcomma
from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST

from core.ui.screens import needs, page
from imports.models import Action, Batch
from imports.refusal import Refusal
from imports.review import decisions, selecting
from imports.review.filtering import FilterForm
from imports.views.navigation import crumbs

TAKE_BACK = "withdraw"


@require_POST
@needs("imports.review_batch")
def decide_ticked(request: HttpRequest, batch_id: int) -> HttpResponse:
    batch = get_object_or_404(Batch, pk=batch_id)
    marks, asked = request.POST.getlist("record"), request.POST.get("action", "")
    try:
        if not marks or asked not in (*Action.values, TAKE_BACK):
            raise Refusal(_("Tick the records, then choose a decision."))
        action = None if asked == TAKE_BACK else Action(asked)
        result = selecting.decide_marked(batch, marks, action, request.user.get_username())
    except Refusal as refusal:
        messages.error(request, str(refusal))
    else:
        _report(request, action, result)
    return _back(request, batch)


@require_POST
@needs("imports.review_batch")
def take_back(request: HttpRequest, batch_id: int) -> HttpResponse:
    """What the reader decided at one moment."""
    batch = get_object_or_404(Batch, pk=batch_id)
    try:
        at = forms.DateTimeField().clean(request.POST.get("at"))
        done = selecting.take_back(batch, request.user.get_username(), at)
    except forms.ValidationError, OverflowError:
        messages.error(request, _("There is no such decision to take back."))
    except Refusal as refusal:
        messages.error(request, str(refusal))
    else:
        messages.success(request, _done(None, done))
    return _back(request, batch)


@require_POST
@needs("imports.review_batch")
def decide_all(request: HttpRequest, batch_id: int) -> HttpResponse:
    """One decision for every record under the filter."""
    batch = get_object_or_404(Batch, pk=batch_id)
    shown, asked = FilterForm(request.GET), request.POST.get("action", "")
    try:
        if not shown.is_valid() or asked not in (*Action.values, TAKE_BACK):
            raise Refusal(_("Correct the filter and choose a decision."))
        chosen, seen = shown.records(batch), request.POST.get("shown")
        if asked == TAKE_BACK and "confirmed" not in request.POST:
            return _confirm_taking_back(request, batch, shown)
        if asked == TAKE_BACK:
            messages.success(request, _done(None, decisions.take_back_all(batch, chosen, seen)))
        else:
            action, person = Action(asked), request.user.get_username()
            _report(request, action, decisions.decide_all(batch, chosen, action, person, seen))
    except Refusal as refusal:
        messages.error(request, str(refusal))
    return _back(request, batch)


def _confirm_taking_back(request: HttpRequest, batch: Batch, shown: FilterForm) -> HttpResponse:
    decided = shown.records(batch).filter(status="").exclude(decision="")
    people = list(decided.values_list("decided_by").annotate(Count("id")).order_by("decided_by"))
    context = {
        "batch": batch,
        "query": shown.query,
        "people": people,
        "total": sum(count for _person, count in people),
        "shown": decisions.fingerprint(shown.records(batch)),
    }
    return page(request, "imports/take_back.html", _("Take back decisions"), context, crumbs(batch))


def _back(request: HttpRequest, batch: Batch) -> HttpResponse:
    """To the page that the form was on, with its filter and order."""
    in_group = request.POST.get("back") == "group"
    address = reverse(f"admin:imports_batch_{'reason' if in_group else 'change'}", args=[batch.pk])
    return redirect(f"{address}?{request.GET.urlencode()}")


def _report(request: HttpRequest, action: Action | None, result: decisions.Result) -> None:
    if result.done or action is None:
        messages.success(request, _done(action, result.done))
    if result.changed:
        text = ngettext(
            "%s record was left alone: it has been decided or changed since you saw it.",
            "%s records were left alone: they have been decided or changed since you saw them.",
            result.changed,
        )
        messages.warning(request, text % intcomma(result.changed))
    if result.repeats:
        text = ngettext(
            "%s record was passed over: it repeats another of this file that is or will be in "
            "the catalogue.",
            "%s records were passed over: they repeat others of this file that are or will be in "
            "the catalogue.",
            result.repeats,
        )
        messages.warning(request, text % intcomma(result.repeats))
    if result.rivals:
        text = ngettext(
            "%s record was passed over: another of this file will change the same catalogue "
            "record.",
            "%s records were passed over: others of this file will change the same catalogue "
            "records.",
            result.rivals,
        )
        messages.warning(request, text % intcomma(result.rivals))
    if result.unfit and action:
        text = ngettext(
            "%s record was passed over: it is decided or imported, or needs a choice of its own.",
            "%s records were passed over: they are decided or imported, or need a choice of "
            "their own.",
            result.unfit,
        )
        messages.warning(request, text % intcomma(result.unfit))


def _done(action: Action | None, n: int) -> str:
    withdrawn = ngettext("%s title will be withdrawn.", "%s titles will be withdrawn.", n)
    texts: dict[Action | None, str] = {
        None: ngettext("%s decision was taken back.", "%s decisions were taken back.", n),
        Action.REPLACE: ngettext(
            "%s record will overlay ours.", "%s records will overlay ours.", n
        ),
        Action.KEEP: ngettext(
            "%s record will keep our description.", "%s records will keep our description.", n
        ),
        Action.ADD: ngettext("%s record will be added.", "%s records will be added.", n),
        Action.IGNORE: ngettext("%s record will be skipped.", "%s records will be skipped.", n),
    }
    return texts.get(action, withdrawn) % intcomma(n)
