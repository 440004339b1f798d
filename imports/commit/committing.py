"""Applying a batch to the catalogue. Nothing is applied on evidence that has gone stale."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from catalog.indexing import reindexing
from catalog.indexing.prepared import Prepared
from catalog.models import Ledger
from catalog.writer import Cause, Change, Origin, prepare, storable, write
from core.jobs.ahead import worked_ahead
from core.jobs.lease import Lease
from imports.models import Action, Batch, Job, StagedRecord, Status
from imports.models.choices import WITHDRAWALS
from imports.sources.interface import source_of
from imports.staging import assessment, rejudging
from imports.staging.planning import PREVIEW_COLUMNS, Plan, Planner
from imports.staging.rejudging import Rejudge
from imports.staging.rematch import DECISION_COLUMNS, Rematch, hold_if_stale
from records.messages import Message, cleaned, lines
from records.record import Record

CHUNK = 1000

_DONE = ("status", "record_id", "conflict", "item_notes", "warned")
_DOUBTED = (
    *("outcome", "reason", "target_digest"),
    *(*rejudging.COLUMNS, *PREVIEW_COLUMNS, *DECISION_COLUMNS),
)


@dataclass(frozen=True, slots=True)
class Rehearsal:
    """The costly parts of a chunk, done outside the lock. Each is used only if its digests fit."""

    overlays: dict[tuple[int, int], bytes]
    prepared: Prepared


def commit(lease: Lease[Job]) -> None:
    job, batch = lease.job, lease.job.own_batch
    if not job.phase:
        source_of(batch).approved(lease)
        with lease.checkpoint():
            lease.begin(Job.Phase.WRITING, batch.total)
    rematch = Rematch(batch)
    starts = range(job.cursor, batch.total, CHUNK)
    rehearse = partial(_rehearse, batch.pk)
    spans = [(start + 1, start + CHUNK) for start in starts]
    for span, rehearsal in worked_ahead(rehearse, spans, lease.processes):
        reindexing.finish()
        with lease.checkpoint():
            _write_span(job, span, rematch, rehearsal)
            job.done = job.cursor = min(span[1], batch.total)


def commit_span(job: Job, span: tuple[int, int]) -> None:
    """The records at these positions, with nothing done ahead. Call it in a transaction."""
    _write_span(job, span, Rematch(job.own_batch), _rehearse(job.own_batch.pk, span))


def _write_span(job: Job, span: tuple[int, int], rematch: Rematch, rehearsal: Rehearsal) -> None:
    Ledger.lock()
    staged = _due(job.own_batch, span)
    rematch.refresh([row for row in staged if row.action])
    _commit_chunk(job, [row for row in staged if row.action], rehearsal)
    for row in staged:
        job.tally(row.status or "waiting")


def _due(batch: Batch, span: tuple[int, int]) -> list[StagedRecord]:
    rows = batch.records.filter(position__range=span, status="")
    return list(rows.order_by("position"))


def _rehearse(batch_id: int, span: tuple[int, int]) -> Rehearsal:
    batch = Batch.objects.get(pk=batch_id)
    staged = [row for row in _due(batch, span) if row.action]
    planner = _planner(batch, staged, {})
    _plans, changes = _carry_out(staged, planner)
    overlays = {pair: record.pack() for pair, record in (planner.overlays or {}).items()}
    return Rehearsal(overlays, prepare([change for _row, change in changes]))


def _planner(
    batch: Batch, staged: Sequence[StagedRecord], overlays: dict[tuple[int, int], Record]
) -> Planner:
    planner = source_of(batch).planner([row for row in staged if row.readable])
    planner.overlays = overlays
    return planner


def _carry_out(
    staged: Sequence[StagedRecord], planner: Planner
) -> tuple[dict[int, Plan], list[tuple[StagedRecord, Change]]]:
    """Settle each row, in memory only. Returns the plans by position, and what is to be written."""
    changes: list[tuple[StagedRecord, Change]] = []
    plans, rejudge = {}, Rejudge(planner.batch)
    for row in staged:
        plan = _settle(row, planner, rejudge)
        if plan is None:
            continue
        plans[row.position] = plan
        row.item_notes = cleaned(lines(plan.notes), storable)
        row.warned = bool(row.warnings or row.item_notes)
        row.record_id = row.target_id if plan.existing else None
        if made := planner.changes(row, plan):
            planner.carry_out(row, plan)
            changes += [(row, change) for change in made]
    return plans, changes


def _commit_chunk(job: Job, staged: Sequence[StagedRecord], rehearsal: Rehearsal) -> None:
    batch = job.own_batch
    overlays = {pair: Record.unpack(data) for pair, data in rehearsal.overlays.items()}
    planner = _planner(batch, staged, overlays)
    plans, changes = _carry_out(staged, planner)
    for plan in plans.values():
        for name, count in (("items", plan.items), ("items_left_out", len(plan.notes))):
            if count:
                job.tally(name, count)
    cause = Cause(job.person, batch.file_name, batch.pk, revertible=True, origin=Origin.IMPORT)
    ids = write([change for _row, change in changes], cause, ready=rehearsal.prepared)
    for (row, _change), record_id in zip(changes, ids, strict=True):
        row.record_id = record_id
    planner.imported(staged, plans)
    assessment.save([row for row in staged if row.status], _DONE)
    assessment.save([row for row in staged if not row.status], _DOUBTED)


def _settle(row: StagedRecord, planner: Planner, rejudge: Rejudge) -> Plan | None:
    """Give the row its status and return its plan, or send it back to review."""
    action = row.action
    if action is Action.ADD and not row.decision and (reason := planner.objection(row, None)):
        row.send_to_review(reason)
        return None
    if action is Action.ADD:
        row.status = Status.ADDED
        return planner.plan(row, action)
    if action is Action.IGNORE:
        row.status = Status.IGNORED
        return None if row.decision or row.target_id is None else _items_only(row, planner)
    if action is None or hold_if_stale(row, planner, rejudge):
        return None
    plan = planner.plan(row, action)
    if action in WITHDRAWALS:
        row.status = Status.WITHDRAWN
    else:
        row.status = Status.UNCHANGED if plan.changes_nothing else Status.REPLACED
    return plan


def _items_only(row: StagedRecord, planner: Planner) -> Plan | None:
    """The description is left alone, but the record's items still go to its match."""
    target, reason = planner.target(row), planner.obstacle(row)
    if target is None:
        return None
    plan = planner.plan(row, Action.IGNORE)
    if reason and plan.items:
        note = Message("Its items were left out. %(reason)s", reason=reason.message)
        return Plan(target.record, target.record, notes=(note,))
    return plan if plan.items or plan.notes or planner.adopts_skipped else None
