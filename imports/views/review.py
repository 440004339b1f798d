"""One staged record: why it came out as it did, what would change, and a librarian's decision."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from catalog.models import CatalogRecord
from catalog.search import type_ahead
from core.ui.screens import needs, page
from imports.collection_hooks import collections
from imports.commit import reverting
from imports.models import Action, Outcome, Reason, StagedRecord
from imports.models.choices import OVERLAYS
from imports.refusal import Outdated, Refusal
from imports.review import decisions, editing
from imports.review.filtering import FilterForm
from imports.staging.planning import Planner
from imports.views.comparison import Choices, compare, posted_choices
from imports.views.navigation import crumbs
from matching.engine import Engine
from matching.engine.evidence import Related
from matching.rules.rule import RuleError
from records.overlay.addresses import LINK_TAGS
from records.record import Record
from records.text import TextError
from records.withdrawals import is_senders_alone

BIGINT = {"min_value": -(2**63), "max_value": 2**63 - 1}


class DecisionForm(forms.Form):
    action = forms.ChoiceField(choices=[*Action.choices, ("withdraw", "")])
    target = forms.IntegerField(required=False, **BIGINT)  # type: ignore[arg-type]
    digest = forms.IntegerField(required=False, **BIGINT)  # type: ignore[arg-type]
    version = forms.CharField(required=False, empty_value=None)


def _staged(batch_id: int, position: int) -> StagedRecord:
    rows = StagedRecord.objects.select_related("batch")
    return get_object_or_404(rows, batch_id=batch_id, position=position)


def _neighbour(staged: StagedRecord, shown: FilterForm, *, later: bool) -> str:
    """The address of the next or previous record under the filter, or an empty string."""
    records = shown.records(staged.batch).values_list("position", flat=True)
    if later:
        found = records.filter(position__gt=staged.position).order_by("position").first()
    else:
        found = records.filter(position__lt=staged.position).order_by("-position").first()
    if found is None:
        return ""
    return f"{reverse('admin:imports_batch_record', args=[staged.batch_id, found])}?{shown.query}"


@needs("imports.view_batch")
def record(request: HttpRequest, batch_id: int, position: int) -> HttpResponse:
    """`?target=` previews the overlay of any catalogue record; `?target=new`, adding it."""
    staged = _staged(batch_id, position)
    shown = FilterForm(request.GET)
    context: dict[str, Any] = _preview(request, staged) | {
        "query": shown.query,
        "previous": _neighbour(staged, shown, later=False),
        "next": _neighbour(staged, shown, later=True),
        "salvage": "" if staged.readable else editing.as_text(staged),
    }
    context["candidates"] = _candidates(staged, context.get("target"))
    context["related"] = _related(staged)
    context["earlier"] = (
        staged.repeats and staged.batch.records.filter(position=staged.repeats).first()
    )
    trail = [*crumbs(), (staged.batch, f"{staged.batch.get_absolute_url()}?{shown.query}")]
    return page(request, "imports/record.html", staged, context, trail)


@require_POST
@needs("imports.view_batch")
def comparison(request: HttpRequest, batch_id: int, position: int) -> HttpResponse:
    """The table again, as the ticked boxes would make it. Nothing is stored."""
    context = _preview(request, _staged(batch_id, position))
    context["query"] = FilterForm(request.GET).query
    return render(request, "imports/review/_comparison.html", context)


def _preview(request: HttpRequest, staged: StagedRecord) -> dict[str, Any]:
    batch = staged.batch
    reviewable = batch.needs_approval and not staged.status
    context: dict[str, Any] = {
        "staged": staged,
        "batch": batch,
        "may_decide": reviewable and request.user.has_perm("imports.review_batch"),
    }
    if staged.status:
        version = batch.changes.filter(position=staged.position).first()
        before = Record.unpack(version.before) if version and version.before else None
        return context | {"before": before, "became": _stored(staged.record_id)}
    if not staged.readable or not reviewable:
        return context

    asked = request.POST.get("target", request.GET.get("target", ""))
    usual = None if staged.action is Action.ADD else staged.target_id
    wanted = int(asked[:18]) if asked.isdecimal() else None if asked else usual
    choices = staged.field_choices if wanted == usual else (set(), set())
    trial = StagedRecord(
        batch=batch,
        data=staged.data,
        target_id=wanted,
        edited_at=staged.edited_at,
        deleted=staged.deleted,
        digest=staged.digest,
        member=staged.member,
    )
    planner, target = Planner(batch, [trial]), _stored(wanted)
    if staged.deleted:
        return context | {"target": target} | _withdrawal(trial, planner)
    obstacle = planner.obstacle(trial) if wanted else None
    action = Action.ADD
    if target is not None and planner.can_compare(trial):
        keeping = request.POST.get("keeping", request.GET.get("keeping"))
        # What is offered first for a poorer record does no damage.
        cautious = wanted == usual and staged.reason == Reason.POORER and not staged.decision
        keeps = keeping == "1" if keeping else cautious or staged.action is Action.KEEP
        action = Action.KEEP if keeps else Action.REPLACE
    if staged.decision and action != staged.decision:
        choices = set(), set()
    if request.method == "POST":
        choices = posted_choices(request.POST, planner.plan(trial, action))
    # Accepting a match in a batch that skips its matches agrees with the batch.
    as_planned = wanted == usual and staged.outcome == Outcome.MATCHED and not staged.decision
    # A record that only shares its link is no match, so overlaying it takes a deliberate choice.
    only_linked = wanted == usual and staged.reason == Reason.SAME_LINK and not staged.decision
    return context | {
        "target": target,
        "origins": collections().origins(target.pk, target.record) if target else {},
        "obstacle": obstacle,
        "only_linked": only_linked and not obstacle,
        "keeping": action is Action.KEEP,
        "accept": None
        if obstacle
        else staged.action
        if as_planned and not batch.overlays
        else action,
        "comparison": compare(trial, planner, action, choices),
    }


def _withdrawal(trial: StagedRecord, planner: Planner) -> dict[str, Any]:
    """What each way of withdrawing would take from the target, or why it cannot be done."""
    target = planner.target(trial)
    if target is None:
        return {}
    way, link_tags = planner.withdrawal(trial), LINK_TAGS[target.record.flavour]
    remaining = planner.plan(trial, Action.UNLINK).result.fields
    return {
        "cannot_remove": planner.obstacle(trial, Action.REMOVE),
        "shared": way is Action.UNLINK
        if way
        else not is_senders_alone(target.record, trial.record),
        "is_member": way is not None,
        "cannot_unlink": planner.obstacle(trial, Action.UNLINK),
        "links": [
            field
            for field in target.record.fields
            if field not in remaining and field.tag in link_tags
        ],
    }


def _stored(record_id: int | None) -> CatalogRecord | None:
    return CatalogRecord.objects.filter(pk=record_id).first() if record_id else None


def _candidates(staged: StagedRecord, target: CatalogRecord | None) -> list[tuple[Any, ...]]:
    """Each verdict with its record. One found by searching is judged on the spot."""
    verdicts = staged.evidence.candidates
    held = CatalogRecord.objects.defer("data").in_bulk([each.record_id for each in verdicts])
    found: list[tuple[Any, ...]] = [(each, held.get(each.record_id)) for each in verdicts]
    if target and target.pk not in held:
        with suppress(RuleError):
            found.insert(
                0, (Engine(staged.batch.rule).compare(staged.record, target.record), target)
            )
    return found


def _related(staged: StagedRecord) -> list[tuple[Related, CatalogRecord | None]]:
    related = staged.evidence.related
    held = CatalogRecord.objects.defer("data").in_bulk([each.record_id for each in related])
    return [(each, held.get(each.record_id)) for each in related]


@needs("imports.view_batch")
def find_target(request: HttpRequest, batch_id: int, position: int) -> HttpResponse:
    staged = _staged(batch_id, position)
    text = request.GET.get("find", "")
    context = {"staged": staged, "text": text, "query": FilterForm(request.GET).query}
    return render(
        request, "imports/review/_found.html", context | {"found": type_ahead.quick(text)}
    )


@require_POST
@needs("imports.review_batch")
def decide(request: HttpRequest, batch_id: int, position: int) -> HttpResponse:
    """Record the decision and go on to the next record under the filter."""
    staged = _staged(batch_id, position)
    shown = FilterForm(request.GET)
    here = f"{staged.get_absolute_url()}?{shown.query}"
    posted = request.POST.dict()
    form = DecisionForm(posted | {"target": ""} if posted.get("target") == "new" else posted)
    try:
        if not form.is_valid():
            raise Refusal(_("That is not a decision. Use one of the buttons."))
        if form.cleaned_data["action"] == "withdraw":
            decisions.withdraw(staged, form.cleaned_data["version"])
            return redirect(here)
        _decide(request, staged, form.cleaned_data)
    except Refusal as refusal:
        messages.error(request, str(refusal))
        return redirect(here)
    messages.success(request, f"{staged}: {staged.get_decision_display().lower()}.")
    after = _neighbour(staged, shown, later=True)
    return redirect(after or f"{staged.batch.get_absolute_url()}?{shown.query}")


def _decide(request: HttpRequest, staged: StagedRecord, chosen: dict[str, Any]) -> None:
    action = Action(chosen["action"])
    keep, drop = _ticked(request, staged, action, chosen["target"])
    decisions.decide(
        staged,
        action,
        request.user.get_username(),
        chosen["target"],
        chosen["digest"],
        keep=keep,
        drop=drop,
        version=chosen["version"],
    )


def _ticked(
    request: HttpRequest, staged: StagedRecord, action: Action, target_id: int | None
) -> Choices:
    """Boxes ticked while looking at an overlay say nothing about adding the record instead."""
    if staged.readable and action in (OVERLAYS if target_id else (Action.ADD,)):
        trial = StagedRecord(batch=staged.batch, data=staged.data, target_id=target_id)
        planner = Planner(staged.batch, [trial])
        if action is Action.ADD or planner.can_compare(trial):
            return posted_choices(request.POST, planner.plan(trial, action))
    return set(), set()


@needs("imports.review_batch")
def edit(request: HttpRequest, batch_id: int, position: int) -> HttpResponse:
    staged = _staged(batch_id, position)
    here = f"{staged.get_absolute_url()}?{FilterForm(request.GET).query}"
    version = request.POST.get("version", staged.version)
    context = {"staged": staged, "back": here, "text": editing.as_text(staged), "version": version}
    if request.method == "POST":
        context["text"] = request.POST.get("text", "")
        try:
            editing.edit(staged, str(context["text"]), request.user.get_username(), version)
        except Outdated as error:
            # Having been told, they may save over it.
            context |= {"error": str(error), "version": staged.version}
        except (TextError, Refusal, RuleError) as error:
            context["error"] = str(error)
        else:
            messages.success(request, _("Saved, and matched again."))
            return redirect(here)
    return page(
        request, "imports/edit.html", _("Edit"), context, [*crumbs(staged.batch), (staged, here)]
    )


@require_POST
@needs("imports.revert_batch")
def undo(request: HttpRequest, batch_id: int, position: int) -> HttpResponse:
    staged = _staged(batch_id, position)
    try:
        reverting.revert_one(staged, request.user.get_username())
    except Refusal as refusal:
        messages.error(request, str(refusal))
    else:
        messages.success(request, _("Undone. The record is now marked to be skipped."))
    return redirect(f"{staged.get_absolute_url()}?{FilterForm(request.GET).query}")
