"""The test bench: the unsaved rule, tried on one record or on a pair."""

from dataclasses import dataclass
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from catalog.models import CatalogRecord
from catalog.writer import storable
from core.ui.screens import needs
from matching.engine import Engine, IndexNotReady, Keep
from matching.rules.rule import RuleError
from matching.views.editing import posted_form
from matching.views.editor import picking
from records.record import Record
from records.summary import summarise
from records.text import TextError, from_text, to_text

EVERY_NEAR_MISS = Keep(matches=5, near_misses=5, near_share=0)


@dataclass(frozen=True, slots=True)
class Specimen:
    """What one of the bench's boxes holds: a record, the reason it is none, or nothing yet."""

    record: Record | None = None
    error: str = ""
    title: str = ""

    @classmethod
    def of(cls, text: str) -> Specimen:
        try:
            record = from_text(text) if text.strip() else None
        except TextError as error:
            return cls(error=str(error))
        return cls(record, title=summarise(record).title if record else "")


@require_POST
@needs("matching.view_matcher")
def try_record(request: HttpRequest) -> HttpResponse:
    form = posted_form(request)
    try:
        engine = Engine(form.value(), form.indexes, EVERY_NEAR_MISS)
    except RuleError as error:
        return render(request, "matching/bench/_result.html", {"error": str(error)})
    incoming, other = (Specimen.of(request.POST.get(name, "")) for name in ("incoming", "other"))
    context: dict[str, Any] = {"rule": engine.rule, "incoming": incoming, "other": other}
    if incoming.record and incoming.record.record_type is not engine.rule.record_type:
        context["error"] = _("The rule is for another type of record.")
    elif incoming.record:
        context["cuts"] = _cuts(engine, incoming.record)
        if other.record:
            context["verdict"] = engine.compare(incoming.record, other.record)
            context["held"] = [(index, index.keys(other.record)) for index in engine.indexes]
        else:
            context |= _candidates(engine, incoming.record)
    return render(request, "matching/bench/_result.html", context)


def _cuts(engine: Engine, record: Record) -> list[tuple[str, Any]]:
    points = zip(engine.labels, engine.rule.matchpoints, engine.key_sources, strict=True)
    return [(label, point.cuts(record, index)) for label, point, index in points]


def _candidates(engine: Engine, record: Record) -> dict[str, Any]:
    try:
        [evidence] = engine.match([record])
    except IndexNotReady as error:
        return {"error": str(error)}
    named = [each.record_id for each in evidence.candidates]
    named += [each.record_id for each in evidence.related]
    held = CatalogRecord.objects.in_bulk(named)
    candidates = [(each, held.get(each.record_id)) for each in evidence.candidates]
    related = [(each, held.get(each.record_id)) for each in evidence.related]
    return {"evidence": evidence, "candidates": candidates, "related": related}


@needs("matching.view_matcher")
def find(request: HttpRequest) -> HttpResponse:
    """Records to pick from, each with its text, which picking puts in the box to be altered."""
    text = storable(request.GET.get("find", "")).strip()
    found = [(pick, picking.get(pick.reference)) for pick in picking.search(text)] if text else []
    picks = [(pick, to_text(record)) for pick, record in found if record]
    return render(request, "matching/bench/_picks.html", {"picks": picks, "text": text})
