"""Matching again the records whose verdict other changes to the catalogue may have overturned."""

from collections.abc import Sequence
from copy import copy

from django.db import transaction
from django.db.models import Q

from catalog import writer
from catalog.indexing import reindexing
from catalog.models import CatalogRecord, Ledger
from imports.models import Action, Batch, Outcome, Reason, StagedRecord
from imports.models.choices import ON_TARGET, OVERLAYS
from imports.refusal import require_approvable, require_idle
from imports.sources.interface import source_of
from imports.staging import assessment
from imports.staging.assessment import Assessor
from imports.staging.outside_changes import OutsideChanges, changed_since
from imports.staging.planning import Planner
from imports.staging.rejudging import Rejudge

DECISION_COLUMNS = ("decision", "decided_by", "decided_at", "choices")
# So many records can be matched again while somebody waits for a page.
AT_ONCE = 500


class Rematch:
    def __init__(self, batch: Batch) -> None:
        self._batch = batch
        self._clock = batch.clock
        self._assessor: Assessor | None = None
        self._changes = OutsideChanges(batch)

    def refresh(self, staged: Sequence[StagedRecord]) -> None:
        """Bring these rows up to date. The caller holds the catalogue's lock.

        A row that would now do something else goes to review: nobody has seen that.
        """
        matched = staged and source_of(self._batch).has_rule
        assessor = self._assessor_if_changed() if matched else None
        if assessor is None:
            return
        # A person's choice to skip stands, whatever the catalogue holds.
        rows = [row for row in staged if row.decision != Action.IGNORE]
        rows = self._changes.bearing_on(assessor.engine, rows)
        fresh = list(map(copy, rows))
        for each in fresh:
            each.decision, each.choices = "", None
        assessor.assess(fresh)
        changed = [row for row, now in zip(rows, fresh, strict=True) if _update(row, now)]
        assessment.save(changed, (*assessment.COLUMNS, *DECISION_COLUMNS))

    def _assessor_if_changed(self) -> Assessor | None:
        """None while only this batch has changed the catalogue since it was matched."""
        now = writer.clock()
        if latest := changed_since(self._batch, self._clock):
            self._assessor = Assessor(self._batch)
            self._changes.take_in(self._assessor.engine, self._clock, latest)
            self._assessor.expect_whole_batch()
        # Or each chunk would read through all the changes that this batch has made so far.
        self._clock = max(now, latest)
        return self._assessor


def _update(row: StagedRecord, now: StagedRecord) -> bool:
    """Give the row what matching now finds, unless a decision on it stands. True if it did."""
    if row.decision:
        seen = {each.record_id for each in row.evidence.candidates} | {row.target_id}
        if all(each.record_id in seen for each in now.evidence.matches):
            return False
        reason: Reason | None = Reason.GAINED
    else:
        reason = _why_unseen(row, now)
    for column in assessment.COLUMNS:
        setattr(row, column, getattr(now, column))
    if reason:
        row.send_to_review(reason)
    return True


def _why_unseen(row: StagedRecord, now: StagedRecord) -> Reason | None:
    """An overlay that changes nothing needs no approval."""
    if now.action is None or (now.action in OVERLAYS and now.unchanged):
        return None
    if now.action is Action.REMOVE and row.action is Action.UNLINK:
        return Reason.EDITED
    if row.target_id and not now.target_id:
        held = CatalogRecord.objects.filter(pk=row.target_id).exists()
        return Reason.DIVERGED if held else Reason.GONE
    if now.target_id != row.target_id:
        return Reason.GAINED
    return (
        Reason.EDITED if now.action in OVERLAYS and now.target_digest != row.target_digest else None
    )


@transaction.atomic
def before_approval(batch: Batch) -> bool:
    """Do now what commit would do first, so that the approval page can count it.

    False if the catalogue has changed and the batch is too large for that. Commit may then leave
    more records waiting than the page says, but does nothing that it does not say.
    """
    require_approvable(batch)
    require_idle(Batch.objects.select_for_update().get(pk=batch.pk))
    Ledger.lock()
    settled = Q(outcome__in=[Outcome.MATCHED, Outcome.NEW]) | ~Q(decision="")
    due = batch.records.filter(settled, status="", problem="").order_by("position")
    if not due.exists():
        return True
    source = source_of(batch)
    slow = reindexing.pending() or (source.has_rule and batch.rule.checks_only)
    if slow or due[AT_ONCE:].exists():
        return not changed_since(batch, batch.clock)
    rows = list(due)
    Rematch(batch).refresh(rows)
    planner, rejudge = source.planner(rows), Rejudge(batch)
    aiming = (row for row in rows if row.action in ON_TARGET)
    held = [row for row in aiming if hold_if_stale(row, planner, rejudge)]
    assessment.save(held, (*assessment.COLUMNS, *DECISION_COLUMNS))
    return True


def hold_if_stale(row: StagedRecord, planner: Planner, rejudge: Rejudge) -> bool:
    """Send the row to review, in memory, if its target is not as it was seen or cannot be touched.

    From then on the reviewer sees the target as it is, and the evidence is about that.
    """
    target, reason = planner.target(row), planner.obstacle(row, row.action)
    reason = reason or (planner.outdated(row, target) if target else Reason.GONE)
    if reason is None:
        return False
    if target and target.digest != row.target_digest:
        rejudge.against(row, {row.target_id or 0: target.record})
    row.send_to_review(reason)
    row.target_digest = target.digest if target else None
    planner.preview(row)
    return True
