"""Reading a batch's file in chunks, and turning what is read into staged rows."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, replace
from itertools import islice

from django.db.models import Q

from catalog.writer import storable
from core.db import bulk
from core.jobs.lease import Lease
from imports.intake import uploads
from imports.models import Batch, Job, Outcome, StagedRecord
from imports.sources.interface import source_of
from records.folding import fold
from records.messages import cleaned, lines, plural_message
from records.reading import Entry, Problem
from records.record import Record
from records.summary import Summary, summarise

# A chunk also ends at this much text, so that a file of huge records cannot fill the memory.
CHUNK_TEXT = 8_000_000

# Short enough for a database index in any script.
LONGEST_WORDS = 400

MOST_NOTES = 20

Item = Entry | Problem

COLUMNS = (
    *("batch_id", "position", "outcome", "problem", "warnings"),
    *("control_number", "title", "author", "words", "warned", "year", "digest", "data"),
    "received",
)


def chunks(lease: Lease[Job], most: int) -> Iterator[tuple[list[Item], int]]:
    """The records after the job's cursor, each chunk with the number of bytes read so far."""
    batch = lease.job.own_batch
    with uploads.reopen(batch) as stream:
        notes: list[str] = []
        items = source_of(batch).read(stream, notes)
        chunk: list[Item] = []
        size = 0
        for item in islice(items, lease.job.cursor, None):
            chunk.append(item)
            size += len(item.record.text if isinstance(item, Entry) else item.raw)
            if len(chunk) == most or size > CHUNK_TEXT:
                yield chunk, stream.tell()
                chunk, size = [], 0
        if chunk:
            yield chunk, batch.size
    _keep_notes(batch, notes)


def _keep_notes(batch: Batch, notes: list[str]) -> None:
    if len(notes) > MOST_NOTES:
        more = plural_message(
            "%(count)d more file was passed over, wholly or in part.",
            "%(count)d more files were passed over, wholly or in part.",
            count=len(notes) - MOST_NOTES + 1,
        )
        notes = [*notes[: MOST_NOTES - 1], more]
    if (text := lines(notes)) != batch.notes:
        batch.notes = text
        batch.save(update_fields=["notes"])


def advance(job: Job, chunk: Sequence[Item], bytes_read: int) -> None:
    job.cursor += len(chunk)
    job.done = bytes_read
    _count(job.own_batch, job.cursor, chunk)


def _count(batch: Batch, total: int, chunk: Sequence[Item]) -> None:
    batch.total = total
    flavours = {item.record.flavour for item in chunk if isinstance(item, Entry)}
    batch.flavours = sorted({each.value for each in flavours}.union(batch.flavours))
    batch.save(update_fields=["total", "flavours"])


def note_encoding_doubt(batch: Batch) -> None:
    """Keep samples for a person to choose from, if reading the file took any guessing."""
    troubled = batch.records.filter(Q(warned=True) | ~Q(problem=""))
    batch.encoding_samples = []
    if not batch.encoding and troubled.exists():
        with uploads.reopen(batch) as stream:
            samples = source_of(batch).encoding_samples(stream)
            batch.encoding_samples = [
                asdict(sample) | {"text": storable(sample.text)} for sample in samples
            ]
    batch.save(update_fields=["encoding_samples"])


def records_in(items: Sequence[Item]) -> dict[int, Record]:
    return {item.position: item.record for item in items if isinstance(item, Entry)}


def rows(
    batch: Batch, items: Sequence[Item], received: Mapping[int, Record] | None = None
) -> list[bulk.Row]:
    """The values of COLUMNS. `received` has the records, by position, before any template."""
    return [
        row(batch, item, received or {}, summarise(item.record))
        if isinstance(item, Entry)
        else _damaged_row(batch, item)
        for item in items
    ]


def row(
    batch: Batch, entry: Entry, received: Mapping[int, Record], summary: Summary, outcome: str = ""
) -> bulk.Row:
    record, came = entry.record, received.get(entry.position, entry.record)
    shown = (record.control_number, summary.title, summary.author)
    words = fold(f"{shown[0]} {summary.author} {summary.title}")[:LONGEST_WORDS]
    warnings = cleaned(lines(entry.warnings), storable) if entry.warnings else ""
    return (
        *(batch.pk, entry.position, outcome, "", warnings, *map(storable, shown), words),
        *(bool(warnings), summary.year, record.digest, record.pack()),
        None if came == record else came.pack(),
    )


def _damaged_row(batch: Batch, problem: Problem) -> bulk.Row:
    why = (Outcome.INVALID.value, cleaned(problem.message, storable))
    return (batch.pk, problem.position, *why, "", "", "", "", "", False, "", 0, problem.raw, None)


def store(made: Sequence[bulk.Row]) -> None:
    bulk.insert(StagedRecord, COLUMNS, made)


def append(batch: Batch, entries: Sequence[Entry]) -> list[StagedRecord]:
    """Store rows after those that the batch has, and return them. They have no outcome yet."""
    first = batch.total + 1
    store(rows(batch, [replace(each, position=at) for at, each in enumerate(entries, first)]))
    _count(batch, batch.total + len(entries), entries)
    return list(batch.records.filter(position__gte=first).order_by("position"))
