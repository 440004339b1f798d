"""Trying the editor's steps, saved or not, on one record."""

import re
from dataclasses import dataclass
from typing import Any

from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from core.ui.screens import needs
from imports.admin import samples
from imports.admin.template_forms import StepForm, in_order
from imports.models import ModificationStep, ModificationTemplate, StagedRecord
from records.modification.template import Template, TemplateError
from records.record import Record
from records.text import TextError, from_text


@dataclass(frozen=True, slots=True)
class _Line:
    step: ModificationStep
    mistakes: tuple[str, ...] = ()


@needs("imports.view_modificationtemplate")
@require_POST
def preview(request: HttpRequest, template_id: int | None = None) -> HttpResponse:
    """With an id, the saved steps: a person who may only view has no inputs to send."""
    if template_id:
        saved = get_object_or_404(ModificationTemplate, pk=template_id)
        name, lines = saved.name, [_Line(step) for step in saved.steps.all()]
    else:
        name, lines = request.POST.get("name") or _("Unnamed"), _typed(request.POST)
    context: dict[str, Any] = {"lines": lines}
    text = request.POST.get("specimen", "")
    if any(line.mistakes for line in lines):
        context["problem"] = _("Complete the steps to see the result.")
    elif lines or text.strip():
        try:
            template = Template(name, tuple(line.step.as_step() for line in lines))
            if text.strip():
                context |= _tried(template, from_text(text))
            else:
                context |= _tried_on_a_sample(template, samples.incoming(request))
        except (TextError, TemplateError) as error:
            context["problem"] = str(error)
    return render(request, "imports/templates/_result.html", context)


def _tried(template: Template, record: Record) -> dict[str, Any]:
    return {"before": record, "after": template.apply(record, today=timezone.localdate())}


def _tried_on_a_sample(template: Template, rows: list[StagedRecord]) -> dict[str, Any]:
    """The first record that the last step changes, since that is the one being written."""
    if not rows:
        return {}
    earlier = Template(template.name, template.steps[:-1])
    changed = (row for row in rows if _tried(template, row.record) != _tried(earlier, row.record))
    sample = next(changed, rows[0])
    return _tried(template, sample.record) | {"sample": sample}


def _typed(data: QueryDict) -> list[_Line]:
    prefixes = [found[1] for key in data if (found := re.fullmatch(r"(steps-\d+)-action", key))]
    rows = [
        StepForm(data, prefix=prefix, empty_permitted=True, use_required_attribute=False)
        for prefix in prefixes
        if not data.get(f"{prefix}-DELETE")
    ]
    filled = [row for row in rows if not row.is_valid() or row.has_changed()]
    return [
        _Line(
            row.instance,
            tuple(f"{capfirst(box.label)}: {error}" for box in row for error in box.errors),
        )
        for row in in_order(filled)
    ]
