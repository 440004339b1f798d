"""Deciding on one staged record, editing it, and undoing its import."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.text import Truncator
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from core.ui.screens import needs, page
from imports.commit import reverting
from imports.models import Action, StagedRecord
from imports.models.choices import OVERLAYS
from imports.refusal import Outdated, Refusal
from imports.review import decisions, editing
from imports.review.filtering import FilterForm
from imports.review.queue import Queue
from imports.sources.interface import source_of
from imports.views.comparison import Choices, posted_choices
from imports.views.navigation import crumbs
from imports.views.review import address, staged_at
from matching.rules.rule import RuleError
from records.text import TextError

BIGINT = {"min_value": -(2**63), "max_value": 2**63 - 1}


class DecisionForm(forms.Form):
    action = forms.ChoiceField(choices=[*Action.choices, ("withdraw", "")])
    target = forms.IntegerField(required=False, **BIGINT)  # type: ignore[arg-type]
    digest = forms.IntegerField(required=False, **BIGINT)  # type: ignore[arg-type]
    version = forms.CharField(required=False, empty_value=None)


@require_POST
@needs("imports.review_batch")
def decide(request: HttpRequest, batch_id: int, position: int) -> HttpResponse:
    """Record the decision and go on to the next record under the filter."""
    staged = staged_at(batch_id, position)
    shown = FilterForm(request.GET)
    here = f"{staged.get_absolute_url()}?{shown.query}"
    posted = request.POST.dict()
    # The decision may take the record out of the filter, or move it in the order.
    following = Queue(staged.batch, shown).after_deciding(staged)
    form = DecisionForm(posted | {"target": ""} if posted.get("target") == "new" else posted)
    try:
        if not form.is_valid():
            raise Refusal(_("That is not a decision. Use one of the buttons."))
        if form.cleaned_data["action"] == "withdraw":
            decisions.take_back(staged, form.cleaned_data["version"])
            return redirect(here)
        _decide(request, staged, form.cleaned_data)
    except Refusal as refusal:
        messages.error(request, str(refusal))
        return redirect(here)
    said = {"decision": staged.get_decision_display(), "title": Truncator(str(staged)).chars(60)}
    messages.success(request, _("Decided on “%(title)s”: %(decision)s.") % said)
    end = f"{reverse('admin:imports_batch_reviewed', args=[batch_id])}?{shown.query}"
    return redirect(address(staged.batch, following, shown) or end)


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
        trial = staged.aimed_at(target_id)
        planner = source_of(staged.batch).planner([trial])
        if action is Action.ADD or planner.can_compare(trial):
            return posted_choices(request.POST, planner.plan(trial, action))
    return set(), set()


@needs("imports.review_batch")
def edit(request: HttpRequest, batch_id: int, position: int) -> HttpResponse:
    staged = staged_at(batch_id, position)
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
    staged = staged_at(batch_id, position)
    try:
        reverting.revert_one(staged, request.user.get_username())
    except Refusal as refusal:
        messages.error(request, str(refusal))
    else:
        messages.success(request, _("Undone. The record is now marked to be skipped."))
    return redirect(f"{staged.get_absolute_url()}?{FilterForm(request.GET).query}")
