"""Applying a batch to the catalogue. Nothing is applied on evidence that has gone stale."""

from __future__ import annotations

from collections.abc import Sequence

from catalog.indexing import reindexing
from catalog.indexing.deriving import Deriver
from catalog.models import Ledger
from catalog.writer import Cause, Change, storable, write
from core.jobs.lease import Lease
from imports.collection_hooks import collections
from imports.commit import reliance
from imports.models import Action, Job, Reason, StagedRecord, Status
from imports.models.choices import WITHDRAWALS
from imports.staging import assessment, members
from imports.staging.planning import PREVIEW_COLUMNS, Plan, Planner
from imports.staging.rematch import DECISION_COLUMNS, Rematch, hold_if_stale
from records.messages import Message, cleaned, lines

CHUNK = 500

_DONE = ("status", "record_id", "conflict", "item_notes", "warned")
_DOUBTED = ("outcome", "reason", "target_digest", *PREVIEW_COLUMNS, *DECISION_COLUMNS)


def commit(lease: Lease[Job]) -> None:
    job, batch = lease.job, lease.job.own_batch
    if not job.phase:
        if batch.complete and batch.collection:
            _hold_latecomers(lease)
        with lease.checkpoint():
            lease.begin(Job.Phase.WRITING, batch.total)
    rematch = Rematch(batch)
    with Deriver(lease.processes[0]) as deriver:
        while job.cursor < batch.total:
            reindexing.finish()
            with lease.checkpoint():
                Ledger.lock()
                span = (job.cursor + 1, job.cursor + CHUNK)
                chunk = batch.records.filter(position__range=span, status="")
                staged = list(chunk.order_by("position"))
                rematch.refresh([row for row in staged if row.action])
                _commit_chunk(job, [row for row in staged if row.action], deriver)
                for row in staged:
                    job.tally(row.status or "waiting")
                job.done = job.cursor = min(job.cursor + CHUNK, batch.total)


def _hold_latecomers(lease: Lease[Job]) -> None:
    """An earlier file, approved since this set was staged, may have added titles that it lacks."""
    batch = lease.job.own_batch
    for absent in collections().absent(batch, CHUNK):
        assessor = assessment.Assessor(batch)
        with lease.checkpoint():
            rows = members.add_absent(batch, absent)
            assessor.assess(rows)
            for row in rows:
                row.send_to_review(Reason.JOINED_SINCE)
            assessment.save(rows)


def _commit_chunk(job: Job, staged: Sequence[StagedRecord], deriver: Deriver) -> None:
    batch = job.own_batch
    planner = Planner(batch, [row for row in staged if row.readable])
    changes: list[tuple[StagedRecord, Change]] = []
    plans: list[tuple[StagedRecord, Plan]] = []
    for row in staged:
        plan = _settle(row, planner)
        if plan is None:
            continue
        plans.append((row, plan))
        row.item_notes = cleaned(lines(plan.notes), storable)
        row.warned = bool(row.warnings or row.item_notes)
        row.record_id = row.target_id if plan.existing else None
        for name, count in (("items", plan.items), ("items_left_out", len(plan.notes))):
            if count:
                job.tally(name, count)
        if not plan.changes_nothing or planner.numbers.follows(row):
            planner.carry_out(row, plan)
            made = planner.numbers.changes(row, None if plan.removes else plan.result)
            changes += [(row, change) for change in made]
    cause = Cause(job.person, batch.file_name, batch.pk, revertible=True)
    ids = write([change for _row, change in changes], cause, deriver=deriver)
    for (row, _change), record_id in zip(changes, ids, strict=True):
        row.record_id = record_id
    if planner.members:
        for row, plan in plans:
            planner.members.note(row, plan.existing, plan.result)
        planner.members.save()
    reliance.note_committed(batch, staged)
    assessment.save([row for row in staged if row.status], _DONE)
    assessment.save([row for row in staged if not row.status], _DOUBTED)


def _settle(row: StagedRecord, planner: Planner) -> Plan | None:
    """Give the row its status and return its plan, or send it back to review."""
    action = row.action
    if action is Action.ADD and not row.decision and planner.numbers.holder(row):
        # Its number is that of an earlier record in the file, or of one that we have removed.
        row.send_to_review(Reason.NUMBER_TAKEN)
        return None
    if action is Action.ADD and not row.decision and (reason := planner.objection(row, None)):
        row.send_to_review(reason)
        return None
    if action is Action.ADD:
        row.status = Status.ADDED
        return planner.plan(row, action)
    if action is Action.IGNORE:
        row.status = Status.IGNORED
        return None if row.decision or row.target_id is None else _items_only(row, planner)
    if action is None or hold_if_stale(row, planner):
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
    # A collection adopts the record even so.
    return plan if plan.items or plan.notes or planner.members else None
