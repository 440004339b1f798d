"""Adding a catalogue export as it is. Only records with something to report are also staged."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from itertools import cycle

from catalog.indexing.parallel import SecondCore
from catalog.models import Index
from catalog.writer import Additions, Cause, Change, write
from core.db import bulk
from core.jobs.lease import Lease
from imports.intake import unpacking
from imports.models import Job
from records.reading import Entry, Problem

CHUNK = 2500
# Deriving a chunk takes longer than storing it, so one helper would leave the database waiting.
AHEAD = 2

Chunk = tuple[list[unpacking.Item], int]


def load(lease: Lease[Job]) -> None:
    batch = lease.job.own_batch
    cause = Cause(lease.job.person, batch.file_name, batch.pk, revertible=True)
    if not lease.job.phase:
        with lease.checkpoint():
            lease.begin(Job.Phase.READING, batch.size)
    with ExitStack() as stack:
        cores = [stack.enter_context(SecondCore()) for _number in range(AHEAD)]
        for (chunk, bytes_read), ready in _derived_ahead(unpacking.chunks(lease, CHUNK), cores):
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
    chunks: Iterator[Chunk], cores: Sequence[SecondCore]
) -> Iterator[tuple[Chunk, Additions]]:
    """Each chunk is handed out while the helpers are already at work on those after it."""
    indexes = Index.objects.definitions()
    waiting: deque[tuple[Chunk, SecondCore]] = deque()
    for chunk, core in zip(chunks, cycle(cores)):
        busy = len(waiting) == len(cores)
        done = busy and (waiting.popleft()[0], Additions(indexes, core.result()))
        records = [item.record for item in chunk[0] if isinstance(item, Entry)]
        core.start(indexes, [(n, None, record) for n, record in enumerate(records, 1)])
        waiting.append((chunk, core))
        if done:
            yield done
    for chunk, core in waiting:
        yield chunk, Additions(indexes, core.result())
