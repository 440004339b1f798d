"""Matching again, at commit, the records whose verdict other changes may have overturned."""

from __future__ import annotations

from collections.abc import Sequence

from django.db.models import Max

from catalog.models import CatalogRecord, RecordVersion
from imports import assessment
from imports.assessment import Assessor
from imports.models import Action, Batch, Outcome, Reason, StagedRecord

DECISION_COLUMNS = ("decision", "decided_by", "decided_at", "choices")


class SecondLook:
    def __init__(self, batch: Batch) -> None:
        self._batch = batch
        self._clock = batch.clock
        self._assessor: Assessor | None = None

    def take(self, staged: Sequence[StagedRecord]) -> None:
        """Bring these rows up to date. The caller holds the catalogue's lock.

        What the approver saw stays in `target_digest`, so an overlay that nobody has seen is
        never applied.
        """
        assessor = self._assessor_if_changed() if staged else None
        if assessor is None:
            return
        held = CatalogRecord.objects.filter(pk__in={row.target_id for row in staged})
        digests = dict(held.values_list("id", "digest"))
        stale = [row for row in staged if _is_stale(row, digests)]
        seen = [
            (row.target_id, row.target_digest, {each.record_id for each in row.evidence.candidates})
            for row in stale
        ]
        assessor.assess(stale)
        for row, (target_id, target_digest, candidates) in zip(stale, seen, strict=True):
            if row.decision:
                if any(each.record_id not in candidates for each in row.evidence.matches):
                    row.send_to_review(Reason.GAINED)
            elif row.outcome == Outcome.MATCHED:
                row.target_digest = target_digest if row.target_id == target_id else None
                if self._batch.on_match == Action.ADD and row.target_id != target_id:
                    row.send_to_review(Reason.GAINED)
        assessment.save(stale)
        assessment.save([row for row in stale if not row.decision], DECISION_COLUMNS)

    def _assessor_if_changed(self) -> Assessor | None:
        """None while only this batch has changed the catalogue since it was matched."""
        others = RecordVersion.objects.filter(id__gt=self._clock).exclude(batch_id=self._batch.pk)
        if latest := others.aggregate(latest=Max("id"))["latest"]:
            self._clock = latest
            self._assessor = Assessor(self._batch)
            self._assessor.expect_whole_batch()
        return self._assessor


def _is_stale(row: StagedRecord, digests: dict[int, int]) -> bool:
    """A person's choice of target, or to skip, stands; commit itself still guards the target."""
    if row.decision:
        return row.decision == Action.ADD
    return row.outcome == Outcome.NEW or digests.get(row.target_id or 0) != row.target_digest
