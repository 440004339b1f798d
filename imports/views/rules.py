"""Where batches meet rules: the test bench's trial and picker, and matching again."""

from typing import Any

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from catalog.models import Index
from core.ui.screens import Form, needs, page
from imports import jobs
from imports.intake.forms import RuleField
from imports.models import Batch, StagedRecord
from imports.refusal import Refusal
from imports.sources.interface import reviewed_batches
from imports.staging.trial import try_rule
from imports.views.navigation import crumbs
from matching.models import Matcher
from matching.rules import wording
from matching.rules.rule import RuleError
from matching.views.editing import posted_form
from matching.views.editor import picking
from records.folding import fold
from records.record import Record

RECENT = 20


def _recent() -> QuerySet[Batch]:
    return reviewed_batches().exclude(state=Batch.State.STAGING)[:RECENT]


class BatchShelf:
    def search(self, text: str) -> list[picking.Pick]:
        found = StagedRecord.objects.filter(
            words__contains=fold(text),
            batch__in=[batch.pk for batch in _recent()],
            problem="",
        )
        return [
            picking.Pick(
                f"batch:{row.pk}",
                str(row),
                _("%(batch)s, record %(position)d")
                % {"batch": row.batch, "position": row.position},
            )
            for row in found.select_related("batch").order_by("-batch_id")[: picking.SHOWN]
        ]

    def get(self, number: int) -> Record | None:
        row = StagedRecord.objects.filter(pk=number, problem="").first()
        return row.record if row else None


@require_POST
@needs("imports.view_batch")
def trial(request: HttpRequest) -> HttpResponse:
    """The editor's unsaved rule on a batch, against the saved rule or else the batch's own."""
    batches = list(_recent())
    batch = next((each for each in batches if str(each.pk) == request.POST.get("batch")), None)
    context: dict[str, Any] = {"batches": batches, "batch": batch}
    if batch:
        number = request.POST.get("matcher", "")
        matcher = Matcher.fetch(int(number)) if number.isdecimal() else None
        rule, saved = posted_form(request).value(), matcher.rule if matcher else batch.rule
        try:
            result = try_rule(batch, rule, saved)
        except (Refusal, RuleError) as error:
            context["error"] = str(error)
        else:
            context |= {"trial": result, "rule": rule, "saved": saved}
    return render(request, "imports/_trial.html", context)


class RematchForm(Form):
    rule = RuleField(empty_label=None)


@needs("imports.view_batch")
def batch_rule(request: HttpRequest, batch_id: int) -> HttpResponse:
    """The rule as the batch keeps it."""
    batch = get_object_or_404(Batch, pk=batch_id, rule_dump__isnull=False)
    context = {
        "batch": batch,
        "words": wording.in_words(batch.rule, Index.objects.definitions()),
        "lines": wording.outline(batch.rule),
        "form": RematchForm(initial={"rule": Matcher.objects.filter(code=batch.rule_code).first()}),
        "decided": batch.records.filter(status="", problem="").exclude(decision="").count(),
    }
    return page(request, "imports/rule.html", _("Rule"), context, crumbs(batch))


@require_POST
@needs("imports.review_batch")
def match_again(request: HttpRequest, batch_id: int) -> HttpResponse:
    batch = get_object_or_404(Batch, pk=batch_id)
    form = RematchForm(request.POST)
    try:
        if not form.is_valid():
            raise Refusal(_("That rule no longer exists. Choose another."))
        jobs.enqueue(
            jobs.match_again(batch, form.cleaned_data["rule"], request.user.get_username())
        )
    except (Refusal, RuleError) as error:
        messages.error(request, str(error))
    return redirect(batch)
