"""Adding a catalogue export as it is. Only records with something to report are also staged."""

from __future__ import annotations

from collections.abc import Iterator

from catalog import bulk
from catalog.models import Index
from catalog.second_core import SecondCore
from catalog.writer import Additions, Cause, Change, write
from imports import unpacking
from imports.lease import Lease
from imports.models import Job
from records.reading import Entry, Problem

CHUNK = 5000


def load(lease: Lease) -> None:
    batch = lease.job.batch
    cause = Cause(lease.job.person, batch.file_name, batch.pk, revertible=True)
    if not lease.job.phase:
        with lease.checkpoint():
            lease.begin(Job.Phase.READING, batch.size)
    with SecondCore() as core:
        for chunk, bytes_read, ready in _derived_ahead(unpacking.chunks(lease, CHUNK), core):
            entries = [item for item in chunk if isinstance(item, Entry)]
            noted = [item for item in chunk if isinstance(item, Problem) or item.warnings]
            with lease.checkpoint() as job:
                write([Change(e.record, position=e.position) for e in entries], cause, ready=ready)
                unpacking.store(unpacking.rows(batch, noted))
                job.tally("loaded", len(entries))
                job.tally("invalid", len(chunk) - len(entries))
                unpacking.advance(job, chunk, bytes_read)
    if batch.total > CHUNK:
        bulk.refresh_statistics(
            "catalog_key", "catalog_words", "catalog_sortkey", "catalog_recordversion"
        )
    unpacking.note_encoding_doubt(batch)


def _derived_ahead(
    chunks: Iterator[tuple[list[unpacking.Item], int]], core: SecondCore
) -> Iterator[tuple[list[unpacking.Item], int, Additions]]:
    """Each chunk is handed out while the second core is already at work on the next."""
    indexes = Index.objects.definitions()
    previous = None
    for chunk, bytes_read in chunks:
        done = previous and (*previous, Additions(indexes, core.result()))
        records = [item.record for item in chunk if isinstance(item, Entry)]
        core.start(indexes, [(n, None, record) for n, record in enumerate(records, 1)])
        if done:
            yield done
        previous = (chunk, bytes_read)
    if previous:
        yield (*previous, Additions(indexes, core.result()))
