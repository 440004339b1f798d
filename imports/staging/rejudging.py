"""Bringing evidence up to date with candidates that have changed since matching."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property

from catalog.models import CatalogRecord
from imports.models import Batch, StagedRecord
from matching.engine import Engine, IndexNotReady
from matching.engine.evidence import Evidence, Verdict, dump
from matching.rules.rule import RuleError
from records.record import Record

COLUMNS = ("evidence_json", "score")


class Rejudge:
    """It changes rows in memory only, and looks for no new candidates."""

    def __init__(self, batch: Batch) -> None:
        self._batch = batch

    @cached_property
    def _engine(self) -> Engine:
        return Engine(self._batch.rule)

    def against_catalogue(self, rows: Iterable[StagedRecord]) -> dict[int, set[int]]:
        """By position, the candidates that have changed."""
        seen = [(row, row.evidence.candidates) for row in rows if not row.status]
        held = CatalogRecord.objects.filter(pk__in={v.record_id for _row, vs in seen for v in vs})
        digests = dict(held.values_list("pk", "digest"))
        changed = {}
        for row, verdicts in seen:
            if ids := {
                v.record_id for v in verdicts if digests.get(v.record_id, v.digest) != v.digest
            }:
                changed[row.position] = ids
                self.against(row, {each.pk: each.record for each in held.filter(pk__in=ids)})
        return changed

    def against(self, row: StagedRecord, records: Mapping[int, Record]) -> None:
        """`records` are catalogue records as they now are, by their ids."""
        evidence = row.evidence
        if not self.asks_rule(row):
            return
        try:
            fresh = {
                each.record_id: self._verdict(row, each.record_id, records[each.record_id])
                for each in evidence.candidates
                if each.record_id in records
            }
        except RuleError, IndexNotReady:
            return
        if fresh:
            evidence = _restated(evidence, fresh, self._batch.rule.threshold)
            row.evidence_json = dump(evidence)
            row.score = evidence.best.score if evidence.best else None

    def asks_rule(self, row: StagedRecord) -> bool:
        """What was found by its number is that record, whatever the two now say."""
        return not (row.by_number or row.deleted)

    def _verdict(self, row: StagedRecord, record_id: int, ours: Record) -> Verdict:
        verdict = self._engine.compare(row.record, ours)
        return replace(
            verdict, record_id=record_id, control_number=ours.control_number, digest=ours.digest
        )


def _restated(evidence: Evidence, fresh: Mapping[int, Verdict], threshold: int) -> Evidence:
    """A record that had a candidate in question keeps one, for a person to look at."""
    verdicts = [fresh.get(each.record_id, each) for each in evidence.candidates]
    matching = {each.record_id for each in evidence.matches} - fresh.keys()
    matching |= {pk for pk, each in fresh.items() if each.score >= threshold and not each.vetoes}
    matches = sorted((v for v in verdicts if v.record_id in matching), key=lambda v: -v.score)
    misses = [each for each in verdicts if each.record_id not in matching]
    sure = bool(matches) and matches[0].is_sure(threshold) and not evidence.same_link
    return replace(
        evidence,
        matches=tuple(matches),
        near_misses=tuple(misses),
        borderline=not sure and bool(matches or evidence.best),
        rivalled=evidence.rivalled and len(matches) > 1,
    )
