"""Trying the editor's overlay set, saved or not, on a pair of records."""

import re
from dataclasses import dataclass
from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_POST

from core.ui.screens import needs
from imports.admin import samples
from imports.admin.overlay_forms import FieldRuleForm
from imports.models import OverlaySet
from records.diff import align
from records.merging.policies.overlay import overlay
from records.merging.rules import OverlayError, OverlayRules
from records.merging.switches import SetSwitch
from records.merging.wording import in_words, rule_in_words
from records.record import Field, Record
from records.text import TextError, from_text


@dataclass(frozen=True, slots=True)
class _Line:
    """A field on which the records differ. `rule` is the field rule that covers it, if any."""

    field: Field
    ours: Field | None
    incoming: Field | None
    result: Field | None
    rule: str

    @property
    def effect(self) -> str:
        if self.ours is None:
            return "added" if self.result else "refused"
        if self.result is None:
            return "removed"
        return "kept" if self.result == self.ours else "changed"

    @property
    def is_blend(self) -> bool:
        return self.result not in (None, self.ours, self.incoming)


@needs("imports.view_overlayset")
@require_POST
def preview(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    """With an id, the saved set: a person who may only view has no inputs to send."""
    posted = request.POST
    rules, faulty = (get_object_or_404(OverlaySet, pk=pk).value(), []) if pk else _typed(posted)
    context: dict[str, Any] = {"words": in_words(rules), "faulty": faulty}
    texts = [posted.get(name, "") for name in ("ours", "incoming")]
    records: list[Record] = []
    try:
        if all(map(str.strip, texts)):
            records = list(map(from_text, texts))
        elif pairs := samples.pairs(request):
            named = (pair for pair in pairs if str(pair[1].pk) == posted.get("pair"))
            held, staged = next(named, pairs[0])
            records = [held.record, staged.record]
            context |= {"pairs": pairs, "staged": staged}
        if records:
            context |= {"record": records[0], "lines": _lines(records[0], records[1], rules)}
    except (TextError, OverlayError) as error:
        context["problem"] = str(error)
    return render(request, "imports/overlay_sets/_result.html", context)


def _typed(data: QueryDict) -> tuple[OverlayRules, list[FieldRuleForm]]:
    """The set without its faulty rows, and those rows."""
    prefixes = [found[1] for key in data if (found := re.fullmatch(r"(rules-\d+)-tag", key))]
    rows = [
        FieldRuleForm(data, prefix=prefix)
        for prefix in prefixes
        if data[f"{prefix}-tag"] and not data.get(f"{prefix}-DELETE")
    ]
    rules = OverlayRules(
        "",
        tuple(row.instance.value() for row in rows if row.is_valid()),
        frozenset(each for each in SetSwitch if data.get(each.value)),
        tuple(settings.DOVETAIL_INSTITUTION_CODES),
    )
    return rules, [row for row in rows if row.errors]


def _lines(ours: Record, incoming: Record, rules: OverlayRules) -> list[_Line]:
    lookup = rules.lookup(ours.flavour, ours.record_type)
    lines = []
    for old, new, result in align(ours, incoming, overlay(ours, incoming, rules)):
        if (field := old or new or result) and not old == new == result:
            rule = lookup.rule(*field)
            words = rule_in_words(rule) if rule in rules.rules else ""
            lines.append(_Line(field, old, new, result, words))
    return lines
