"""One staged record: why it came out as it did, and a librarian's decision on it."""

from __future__ import annotations

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from catalog.models import CatalogRecord
from catalog.screens import needs, page
from imports import decisions
from imports.models import Action, StagedRecord
from imports.refusal import Refusal
from imports.views.navigation import crumbs


class DecisionForm(forms.Form):
    action = forms.ChoiceField(choices=[*Action.choices, ("withdraw", "")])
    target = forms.IntegerField(required=False)
    digest = forms.IntegerField(required=False)


@needs("imports.view_batch")
def record(request: HttpRequest, batch_id: int, position: int) -> HttpResponse:
    staged = get_object_or_404(StagedRecord, batch_id=batch_id, position=position)
    candidates = staged.evidence.candidates
    held = CatalogRecord.objects.in_bulk([each.record_id for each in candidates])
    context = {
        "staged": staged,
        "batch": staged.batch,
        "candidates": [(verdict, held.get(verdict.record_id)) for verdict in candidates],
        "target": held.get(staged.target_id),
        "may_decide": not staged.status and request.user.has_perm("imports.review_batch"),
    }
    return page(request, "imports/record.html", staged, context, crumbs(staged.batch))


@require_POST
@needs("imports.review_batch")
def decide(request: HttpRequest, batch_id: int, position: int) -> HttpResponse:
    staged = get_object_or_404(StagedRecord, batch_id=batch_id, position=position)
    form = DecisionForm(request.POST)
    try:
        if not form.is_valid():
            raise Refusal(_("That is not a decision. Use one of the buttons."))
        chosen = form.cleaned_data
        if chosen["action"] == "withdraw":
            decisions.withdraw(staged)
        else:
            person = request.user.get_username()
            action = Action(chosen["action"])
            decisions.decide(staged, action, person, chosen["target"], chosen["digest"])
    except Refusal as refusal:
        messages.error(request, str(refusal))
    return redirect(staged)
