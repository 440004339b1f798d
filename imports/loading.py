"""Adding a catalogue export as it is. Only records with something to report are also staged."""

from __future__ import annotations

from catalog.writer import Cause, Change, write
from imports import unpacking
from imports.lease import Lease
from imports.models import Job
from records.reading import Entry, Problem

CHUNK = 1000


def load(lease: Lease) -> None:
    batch = lease.job.batch
    cause = Cause(lease.job.person, batch.file_name, batch.pk, revertible=True)
    if not lease.job.phase:
        with lease.checkpoint():
            lease.begin(Job.Phase.READING, batch.size)
    for chunk, bytes_read in unpacking.chunks(lease, CHUNK):
        entries = [item for item in chunk if isinstance(item, Entry)]
        noted = [item for item in chunk if isinstance(item, Problem) or item.warnings]
        with lease.checkpoint() as job:
            write([Change(entry.record, position=entry.position) for entry in entries], cause)
            unpacking.store(unpacking.rows(batch, noted))
            job.tally("loaded", len(entries))
            job.tally("invalid", len(chunk) - len(entries))
            unpacking.advance(job, chunk, bytes_read)
    unpacking.note_encoding_doubt(batch)
