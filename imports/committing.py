"""Applying a batch to the catalogue. Nothing is applied on evidence that has gone stale."""

from __future__ import annotations

from collections.abc import Sequence

from catalog.models import CatalogRecord, Ledger
from catalog.writer import Cause, Change, write
from imports import assessment
from imports.assessment import obstacle
from imports.lease import Lease
from imports.models import Action, Job, Reason, StagedRecord, Status
from imports.overlay import overlay
from imports.second_look import DECISION_COLUMNS, SecondLook

CHUNK = 500

_COLUMNS = ("status", "record_id", "conflict")


def commit(lease: Lease) -> None:
    job, batch = lease.job, lease.job.batch
    if not job.phase:
        with lease.checkpoint():
            lease.begin(Job.Phase.WRITING, batch.total)
    second_look = SecondLook(batch)
    while job.cursor < batch.total:
        with lease.checkpoint():
            Ledger.lock()
            span = (job.cursor + 1, job.cursor + CHUNK)
            chunk = batch.records.filter(position__range=span, status="").order_by("position")
            staged = list(chunk)
            second_look.take([row for row in staged if row.action])
            _commit_chunk(job, staged)
            job.done = job.cursor = min(job.cursor + CHUNK, batch.total)


def _commit_chunk(job: Job, staged: Sequence[StagedRecord]) -> None:
    batch = job.batch
    targets = CatalogRecord.objects.in_bulk(
        {row.target_id for row in staged if row.action is Action.REPLACE}
    )
    changes: list[tuple[StagedRecord, Change]] = []
    doubtful = []
    for row in staged:
        if row.action is Action.IGNORE:
            row.status = Status.IGNORED
        elif row.action is Action.ADD:
            row.status = Status.ADDED
            changes.append((row, Change(row.record, position=row.position)))
        elif row.action is Action.REPLACE:
            if change := _overlay(row, targets.get(row.target_id or 0)):
                changes.append((row, change))
            elif not row.status:
                doubtful.append(row)
        job.tally(row.status or "waiting")
    cause = Cause(job.person, batch.file_name, batch.pk, revertible=True)
    ids = write([change for _row, change in changes], cause)
    for (row, _change), record_id in zip(changes, ids, strict=True):
        row.record_id = record_id
    assessment.save([row for row in staged if row.status], _COLUMNS)
    assessment.save(doubtful, ("outcome", "reason", "target_digest", *DECISION_COLUMNS))


def _overlay(row: StagedRecord, target: CatalogRecord | None) -> Change | None:
    """The change to make. With none, the row is left either unchanged or sent to review."""
    record = row.record
    reason = target and obstacle(record, target.flavour, target.locked)
    if target is None or reason:
        row.send_to_review(reason or Reason.GONE)
        return None
    existing = target.record
    result = overlay(existing, record)
    if result == existing:
        row.status, row.record_id = Status.UNCHANGED, target.pk
        return None
    if target.digest != row.target_digest:
        # A target that was never seen is one the catalogue gained after staging.
        row.send_to_review(Reason.GAINED if row.target_digest is None else Reason.EDITED)
        return None
    # Another record in this chunk that aims here must find the target changed.
    target.data, target.digest = result.pack(), 0
    row.status = Status.REPLACED
    return Change(result, target.pk, row.position)
