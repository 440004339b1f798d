"""Noting the catalogue records that a batch counts on without having changed them.

A change leaves a version, by which undo sees that an earlier change has been built on. Finding a
record unchanged leaves none, and the staged row goes when the batch is cleaned.
"""

from collections.abc import Sequence

from catalog.models import Reliance
from catalog.writer import clock
from core.db import bulk
from imports.models import Batch, StagedRecord, Status
from records.items.fields import barcodes

_COLUMNS = ("batch_id", "position", "record_id", "clock", "on_content")


def note_committed(batch: Batch, staged: Sequence[StagedRecord]) -> None:
    """Call this in the transaction that wrote the chunk, after the writing."""
    relying = [row for row in staged if _relies(row)]
    if not relying:
        return
    now = clock()
    changed = {row.record_id for row in staged if row.status == Status.REPLACED}
    rows = []
    for row in relying:
        seen = now
        if row.target_id in changed:
            # It did not see what later rows of its chunk did to the same record.
            later = [each.position for each in staged if each.position > row.position]
            unseen = batch.changes.filter(record_id=row.target_id or 0, position__in=later)
            seen = min(unseen.values_list("id", flat=True), default=now + 1) - 1
        on_content = bool(row.record_id or barcodes(row.record))
        rows.append((batch.pk, row.position, row.target_id, seen, on_content))
    bulk.insert(Reliance, _COLUMNS, rows)


def _relies(row: StagedRecord) -> bool:
    """Found up to date, or skipped by the batch's settings because the catalogue has it."""
    skipped_as_held = row.status == Status.IGNORED and not row.decision
    return row.target_id is not None and (row.status == Status.UNCHANGED or skipped_as_held)


def note_keepers(batch: Batch, keepers: Sequence[tuple[int, int]]) -> None:
    """Group numbers and kept records. One stands for the others even if it gained nothing."""
    now = clock()
    bulk.insert(Reliance, _COLUMNS, [(batch.pk, *keeper, now, True) for keeper in keepers])
