"""The records that a staged one is set beside: ours, or an earlier one of its own file."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from catalog.models import CatalogRecord
from imports.models import Outcome, Reason, StagedRecord
from imports.sources.interface import source_of
from imports.views import side_by_side
from imports.views.comparison import Comparison
from imports.views.preview import repeated
from matching.engine import Engine
from matching.engine.evidence import Verdict
from matching.rules.rule import RuleError

MOST_COLUMNS = 3
MOST_RIVALS = 5


@dataclass(frozen=True, slots=True)
class Candidate:
    """`held` is None if it has been removed. `key` is the digit that chooses it, if it has one."""

    record_id: int
    verdict: Verdict | None
    held: CatalogRecord | None
    key: int | None = None
    by_number: bool = False
    """Whether a number says that it is this record, so that the rule was not asked."""


def beside(
    staged: StagedRecord, target: CatalogRecord | None, compared: Comparison | None
) -> dict[str, Any]:
    """`columns` are the candidates that `brief` shows, and `others` the rest."""
    evidence = staged.evidence
    found = _candidates(staged, target)
    related = CatalogRecord.objects.defer("data").in_bulk([r.record_id for r in evidence.related])
    context: dict[str, Any] = {
        "candidates": found,
        "others": found,
        "related": [(each, related.get(each.record_id)) for each in evidence.related],
        "rivals": _rivals(staged),
    }
    if not staged.readable or staged.status:
        return context
    if target is None and (earlier := repeated(staged)):
        doubted = staged.repeat if staged.may_repeat else None
        brief = side_by_side.against(earlier.record, staged.record, doubted)
        return context | {"earlier": earlier, "brief": brief}
    held = [each for each in found if each.held]
    first = next((each for each in held if each.held == target), held[0] if held else None)
    if first is None or first.held is None:
        return context
    columns = _tied(staged, held, first)
    if len(columns) > 1:
        records = [each.held.record for each in columns if each.held]
        context["brief"] = side_by_side.among(records, staged.record)
        context["runner_up"] = next(each.held for each in columns if each is not first)
    else:
        doubted = _doubted(staged, first)
        offered = compared.offered if compared else staged.record
        context["brief"] = side_by_side.against(first.held.record, offered, doubted)
    others = [each for each in found if each not in columns]
    return context | {"columns": columns, "first": first.held, "others": others}


def _candidates(staged: StagedRecord, target: CatalogRecord | None) -> list[Candidate]:
    """One that was found by searching is judged on the spot."""
    verdicts = staged.evidence.candidates
    held = CatalogRecord.objects.defer("data").in_bulk([each.record_id for each in verdicts])
    found = [
        Candidate(
            each.record_id,
            each,
            held.get(each.record_id),
            key if key < 10 else None,
            by_number=staged.by_number and len(each.points) == 1 and not each.grades,
        )
        for key, each in enumerate(verdicts, 1)
    ]
    if target and target.pk not in held:
        verdict = None
        with suppress(RuleError):
            verdict = Engine(staged.batch.rule).compare(staged.record, target.record)
        found.insert(0, Candidate(target.pk, verdict, target))
    return found


def _tied(staged: StagedRecord, held: list[Candidate], first: Candidate) -> list[Candidate]:
    """The chosen candidate, with those that match as well as it does."""
    evidence = staged.evidence
    level = {
        each.record_id
        for each in evidence.matches
        if evidence.rivalled or each.score == evidence.matches[0].score
    }
    if staged.reason == Reason.BORDERLINE or first.record_id not in level:
        return [first]
    rivals = [each for each in held if each.record_id in level and each is not first]
    return [each for each in held if each is first or each in rivals[: MOST_COLUMNS - 1]]


def _doubted(staged: StagedRecord, candidate: Candidate) -> Verdict | None:
    """Its verdict, unless matching was sure of it."""
    verdict, evidence = candidate.verdict, staged.evidence
    if not source_of(staged.batch).has_rule:
        return None
    if verdict is None or (verdict in evidence.matches and not evidence.borderline):
        return None
    sure = verdict.is_sure(staged.batch.rule.threshold)
    return None if sure and not verdict.objection else verdict


def _rivals(staged: StagedRecord) -> list[StagedRecord]:
    """The file's other records that aim at the same record of ours."""
    if staged.reason != Reason.CONTESTED or staged.target_id is None:
        return []
    aiming = staged.batch.records.filter(target_id=staged.target_id).exclude(pk=staged.pk)
    return list(aiming.exclude(outcome=Outcome.DUPLICATE).order_by("position")[:MOST_RIVALS])
