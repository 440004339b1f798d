"""Staging a file: read every record into the batch, then match them a chunk at a time."""

from __future__ import annotations

from catalog import bulk, writer
from imports import assessment, repeats, unpacking
from imports.assessment import Assessor
from imports.lease import Lease
from imports.models import Batch, Job, StagedKey, StagedRecord
from records.reading import Entry

CHUNK = 1000


def stage(lease: Lease) -> None:
    job, batch = lease.job, lease.job.batch
    assessor = Assessor(batch)
    if job.phase != Job.Phase.MATCHING:
        _read(lease, assessor)
        with lease.checkpoint():
            batch.clock = writer.clock()
            batch.save(update_fields=["clock"])
            lease.begin(Job.Phase.MATCHING, batch.total)
    assessor.expect_whole_batch()
    while job.cursor < batch.total:
        staged = unmatched(batch, job.cursor)
        assessor.assess(staged)
        with lease.checkpoint():
            assessment.save(staged)
            job.done = job.cursor = min(job.cursor + CHUNK, batch.total)
    with lease.checkpoint():
        assessment.flag_contested(batch)


def unmatched(batch: Batch, after: int) -> list[StagedRecord]:
    """The readable records of the chunk that follows this position."""
    chunk = batch.records.filter(position__range=(after + 1, after + CHUNK), problem="")
    return list(chunk.order_by("position"))


def _read(lease: Lease, assessor: Assessor) -> None:
    for chunk, bytes_read in unpacking.chunks(lease):
        rows = unpacking.rows(assessor.batch, chunk)
        records = [(item.position, item.record) for item in chunk if isinstance(item, Entry)]
        keys = assessor.file.key_rows(assessor.engine, records)
        with lease.checkpoint() as job:
            unpacking.store(rows)
            bulk.insert(StagedKey, repeats.KEY_COLUMNS, keys)
            unpacking.advance(job, chunk, bytes_read)
