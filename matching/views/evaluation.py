"""How well a rule does on labelled pairs or review decisions, and saving a tuned copy."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from catalog.writer import storable
from core.jobs import runner
from core.jobs.models import BaseJob
from core.ui.screens import needs, page
from matching.evaluation import jobs
from matching.evaluation.chart import chart
from matching.evaluation.examples import EvaluationError
from matching.evaluation.proposal import Proposal, save_copy
from matching.models import Matcher
from matching.rules import rule_json
from matching.rules.rule import RuleError
from matching.views.editing import crumbs

DECISIONS = "decisions"
RECENT = 10
GONE = _("An evaluation and its files are kept for a day. Upload them again, or use the decisions.")


class FilesForm(forms.Form):
    labels = forms.FileField(
        label=_("Labels"),
        help_text=_(
            "CSV with the columns catalog_control_number, batch_control_number and same, "
            "or id1, id2 and label."
        ),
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
    """Choose the pairs. A link with `?pairs=decisions`, and perhaps `&suggest`, offers them."""
    matcher = get_object_or_404(Matcher, pk=matcher_id)
    asked = request.POST if request.method == "POST" else request.GET
    uploading = request.method == "POST" and "pairs" not in asked
    form = FilesForm(request.POST, request.FILES) if uploading else FilesForm()
    person, error = request.user.get_username(), ""
    try:
        if form.is_valid():
            files = {role: each.file for role, each in form.cleaned_data.items() if each}
            name = storable(form.cleaned_data["labels"].name)
            return redirect(_address(matcher, jobs.evaluate_files(matcher, person, files, name)))
        if request.POST.get("pairs") == DECISIONS:
            job = jobs.evaluate_decisions(matcher, person, suggest="suggest" in asked)
            return redirect(_address(matcher, job))
        if asked.get("pairs", "") not in ("", DECISIONS):
            error = str(GONE)
    except (EvaluationError, RuleError) as refusal:
        error = str(refusal)
    recent = [
        (job, jobs.report_of(job), jobs.is_outdated(job, matcher))
        for job in jobs.evaluations(matcher)[:RECENT]
    ]
    context = {"matcher": matcher, "form": form, "most": jobs.MOST_PAIRS}
    context |= {"error": error, "recent": recent}
    context |= {"offered": asked.get("pairs") == DECISIONS, "suggest": "suggest" in asked}
    return page(request, "matching/evaluation/start.html", _("Evaluate"), context, crumbs(matcher))


@needs("matching.view_matcher")
def results(request: HttpRequest, matcher_id: int, job_id: int) -> HttpResponse:
    matcher = get_object_or_404(Matcher, pk=matcher_id)
    evaluation = jobs.evaluations(matcher).filter(pk=job_id).first()
    if evaluation is None:
        messages.warning(request, GONE)
        return redirect(_address(matcher))
    if request.method == "POST":
        return _steer(request, matcher, evaluation)
    context: dict[str, Any] = {
        "matcher": matcher,
        "evaluation": evaluation,
        "outdated": jobs.is_outdated(evaluation, matcher),
    }
    if evaluation.state == BaseJob.State.DONE and (report := jobs.report_of(evaluation)):
        suggestion = jobs.suggestion_for(evaluation)
        context |= {"report": report, "suggestion": suggestion}
        context["chart"] = chart(report.curve, report.measures.threshold)
        if suggestion and (proposal := jobs.proposal_of(suggestion)):
            context |= {"proposal": proposal, "save_form": _save_form(proposal)}
    trail = [*crumbs(matcher), (_("Evaluate"), _address(matcher))]
    title = evaluation.arguments.get("labels", _("Review decisions"))
    return page(request, "matching/evaluation.html", title, context, trail)


@needs("matching.view_matcher")
def progress(request: HttpRequest, matcher_id: int, job_id: int) -> HttpResponse:
    matcher = get_object_or_404(Matcher, pk=matcher_id)
    evaluation = jobs.evaluations(matcher).filter(pk=job_id).first()
    job = evaluation and _latest_job(evaluation)
    if job is None or not job.active:
        return HttpResponse(headers={"HX-Refresh": "true"})
    context = {"job": job, "address": request.path}
    return render(request, "dovetail/_progress.html", context)


def _steer(request: HttpRequest, matcher: Matcher, evaluation: BaseJob) -> HttpResponse:
    person = request.user.get_username()
    if "again" in request.POST:
        try:
            return redirect(_address(matcher, jobs.evaluate_again(matcher, person, evaluation)))
        except EvaluationError as error:
            messages.error(request, str(error))
    elif "stop" in request.POST:
        runner.cancel(_latest_job(evaluation))
    elif "retry" in request.POST:
        runner.enqueue(runner.retry(_latest_job(evaluation)))
    elif "suggest" in request.POST and evaluation.state == BaseJob.State.DONE:
        jobs.suggest_points(evaluation, person)
    anchor = "#points" if jobs.suggestion_for(evaluation) else ""
    return redirect(_address(matcher, evaluation) + anchor)


def _latest_job(evaluation: BaseJob) -> BaseJob:
    return jobs.suggestion_for(evaluation) or evaluation


def _save_form(proposal: Proposal) -> SaveForm:
    code = f"{proposal.rule.code[: rule_json.LONGEST_CODE - len('-TUNED')]}-TUNED"
    return SaveForm(initial={"code": code, "tuned": rule_json.dump(proposal.rule)})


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
        shown = {str(job.pk): job for job in jobs.evaluations(matcher).only("pk")}
        return redirect(
            _address(matcher, shown.get(request.POST.get("evaluation", ""))) + "#points"
        )
    messages.success(
        request, _("Saved %(copy)s. %(rule)s is unchanged.") % {"copy": copy, "rule": matcher}
    )
    return redirect(copy)


def _address(matcher: Matcher, evaluation: BaseJob | None = None) -> str:
    if evaluation is None:
        return reverse("admin:matching_matcher_evaluate", args=[matcher.pk])
    return reverse("admin:matching_matcher_evaluation", args=[matcher.pk, evaluation.pk])
