"""Adding a catalogue export as it is. Only records with something to report are also staged."""

from collections import deque
from collections.abc import Iterator, Sequence
from itertools import groupby

from catalog.indexing.prepared import Prepared
from catalog.models import Ledger, LibrarySystem, SystemRecord
from catalog.writer import Cause, Change, Known, Origin, prepare, write
from core.db import bulk
from core.jobs.ahead import worked_ahead
from core.jobs.lease import Lease
from ils.refresh import exports
from ils.refresh.arrival import Arrival
from ils.refresh.following import follow
from imports.intake import unpacking
from imports.models import Job
from records.reading import Entry, Problem
from records.record import Record
from records.system.marks import AGENCY

CHUNK = 2500
# Deriving a chunk takes longer than storing it, so one helper would leave the database waiting.
AHEAD = 2


def load(lease: Lease[Job]) -> None:
    batch = lease.job.own_batch
    if not lease.job.phase:
        with lease.checkpoint():
            lease.begin(Job.Phase.READING, batch.size)
    read: deque[tuple[list[unpacking.Item], int]] = deque()

    def texts() -> Iterator[list[bytes]]:
        """The other processes are sent only the records' texts, while the chunks wait here."""
        for chunk, bytes_read in unpacking.chunks(lease, CHUNK):
            read.append((chunk, bytes_read))
            yield [item.record.pack() for item in chunk if isinstance(item, Entry)]

    for _texts, ready in worked_ahead(_prepare, texts(), lease.processes):
        chunk, bytes_read = read.popleft()
        with lease.checkpoint() as job:
            add_chunk(job, chunk, ready)
            unpacking.advance(job, chunk, bytes_read)
    if batch.total > CHUNK:
        bulk.refresh_statistics(
            "catalog_key", "catalog_words", "catalog_sortkey", "catalog_recordversion"
        )
    unpacking.note_encoding_doubt(batch)


def add_chunk(job: Job, chunk: Sequence[unpacking.Item], ready: Prepared | None = None) -> None:
    batch = job.own_batch
    cause = Cause(job.person, batch.file_name, batch.pk, revertible=True, origin=Origin.LOAD)
    entries = [item for item in chunk if isinstance(item, Entry)]
    damaged = [item for item in chunk if isinstance(item, Problem)]
    warned = [each for each in _add(job, entries, cause, ready) if each.warnings]
    unpacking.store(unpacking.rows(batch, [*damaged, *warned]))
    job.tally("loaded", len(entries))
    job.tally("invalid", len(damaged))


def _add(job: Job, entries: list[Entry], cause: Cause, ready: Prepared | None) -> list[Entry]:
    """A record that the catalogue has already, by its number or our mark, is followed instead."""
    Ledger.lock()
    system = LibrarySystem.current()
    numbers = [system.number_in(entry.record) for entry in entries]
    given = list(filter(None, numbers))
    types = {entry.record.record_type.value for entry in entries} if given else set()
    known = SystemRecord.objects.filter(record_type__in=types, number__in=given)
    marked = given and any(AGENCY in entry.record.text for entry in entries)
    if not marked and len(set(given)) == len(given) and not known.exists():
        write(list(map(_addition, entries, numbers, strict=True)), cause, ready=ready)
        return entries
    done: list[Entry] = []
    for numbered, run in groupby(zip(entries, numbers, strict=True), lambda each: bool(each[1])):
        some = [entry for entry, _number in run]
        if numbered:
            arrivals = [Arrival.of(each.record, system, each.position) for each in some]
            followed = follow(job, arrivals, cause, tally=False, match=False)
            done += exports.with_notes(job, some, followed)
        else:
            write([_addition(entry, "") for entry in some], cause)
            done += some
    return done


def _addition(entry: Entry, number: str) -> Change:
    return Change(entry.record, None, entry.position, Known(entry.record.digest, number))


def _prepare(texts: Sequence[bytes]) -> Prepared:
    return prepare([Change(Record.unpack(text)) for text in texts])
