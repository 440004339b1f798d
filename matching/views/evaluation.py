"""How well a rule does on labelled pairs or review decisions, and saving a tuned copy."""

from __future__ import annotations

from typing import Any
from urllib.parse import urlencode

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from catalog.screens import needs, page
from matching import rule_json
from matching.evaluation import decided, kept, labelled
from matching.evaluation.chart import chart
from matching.evaluation.examples import EvaluationError
from matching.evaluation.proposal import propose, save_copy
from matching.evaluation.report import Report
from matching.models import Matcher
from matching.rule import Rule, RuleError
from matching.views.editing import crumbs

MOST_PAIRS = 10_000
DECISIONS = "decisions"


class FilesForm(forms.Form):
    labels = forms.FileField(
        label=_("Labels"),
        help_text=_("CSV with the columns catalog_control_number, batch_control_number and same."),
    )
    batch = forms.FileField(label=_("Incoming records"))
    catalog = forms.FileField(
        label=_("Catalogue records"),
        required=False,
        help_text=_("Leave this out to look them up in the catalogue."),
    )


class SaveForm(forms.Form):
    """It carries the tuned rule, so that what is saved is what was shown."""

    code = forms.CharField(max_length=rule_json.LONGEST_CODE)
    tuned = forms.JSONField()


@needs("matching.view_matcher")
def evaluate(request: HttpRequest, matcher_id: int) -> HttpResponse:
    """`?pairs=` is `decisions`, or the token of an upload."""
    matcher = get_object_or_404(Matcher, pk=matcher_id)
    form = FilesForm(request.POST, request.FILES) if request.method == "POST" else FilesForm()
    source = request.GET.get("pairs", "")
    context: dict[str, Any] = {"matcher": matcher, "form": form, "most": MOST_PAIRS}
    try:
        if form.is_valid():
            files = form.cleaned_data
            held = files["catalog"].file if files["catalog"] else None
            pairs = labelled.from_files(files["labels"].file, held, files["batch"].file, MOST_PAIRS)
            return redirect(_address(matcher, pairs=kept.keep(pairs)))
        if source and not form.is_bound:
            context |= _results(matcher.rule, source, suggest="suggest" in request.GET)
    except (EvaluationError, RuleError) as error:
        context["error"] = str(error)
    return page(request, "matching/evaluation.html", _("Evaluate"), context, crumbs(matcher))


def _results(rule: Rule, source: str, *, suggest: bool) -> dict[str, Any]:
    decisions = source == DECISIONS
    report = Report(
        rule,
        decided.from_decisions(rule.record_type, MOST_PAIRS) if decisions else kept.fetch(source),
    )
    context = {
        "source": source,
        "decisions": decisions,
        "report": report,
        "chart": chart(report.curve, rule.threshold),
    }
    if suggest and not report.caution:
        proposal = propose(report)
        code = f"{rule.code[: rule_json.LONGEST_CODE - len('-TUNED')]}-TUNED"
        save_form = SaveForm(initial={"code": code, "tuned": rule_json.dump(proposal.rule)})
        context |= {"proposal": proposal, "save_form": save_form}
    return context


@require_POST
@needs("matching.add_matcher")
def save_tuned(request: HttpRequest, matcher_id: int) -> HttpResponse:
    matcher = get_object_or_404(Matcher, pk=matcher_id)
    form = SaveForm(request.POST)
    try:
        if not form.is_valid():
            raise RuleError(
                _("Give the copy a code of up to %d characters.") % rule_json.LONGEST_CODE
            )
        tuned = rule_json.load(form.cleaned_data["tuned"])
        copy = save_copy(tuned, form.cleaned_data["code"], request.user.get_username())
    except RuleError as error:
        messages.error(request, str(error))
        return redirect(_address(matcher, pairs=request.POST.get("pairs", ""), suggest="1"))
    messages.success(
        request, _("Saved %(copy)s. %(rule)s is unchanged.") % {"copy": copy, "rule": matcher}
    )
    return redirect(copy)


def _address(matcher: Matcher, **query: str) -> str:
    return f"{reverse('admin:matching_matcher_evaluate', args=[matcher.pk])}?{urlencode(query)}"
