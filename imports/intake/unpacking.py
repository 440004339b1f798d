"""Reading a batch's file in chunks, and turning what is read into staged rows."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from itertools import islice

from django.db.models import Q

from catalog.writer import storable
from core.db import bulk
from core.jobs.lease import Lease
from imports.intake import uploads
from imports.intake.title_lists import items_of
from imports.models import Batch, Job, Outcome, StagedRecord
from records.folding import fold
from records.formats.results import Familiar
from records.messages import cleaned, lines, plural_message
from records.reading import Entry, Problem, encoding_samples
from records.record import digest
from records.summary import summarise

# A chunk also ends at this much text, so that a file of huge records cannot fill the memory.
CHUNK_TEXT = 8_000_000

# Records that are known by their bytes cost so little that a chunk holds this many times more.
UNREAD_TO_ONE = 5

# Short enough for a database index in any script.
LONGEST_WORDS = 400

MOST_NOTES = 20

Item = Entry | Problem

COLUMNS = (
    *("batch_id", "position", "outcome", "problem", "warnings"),
    *("control_number", "title", "author", "words", "warned", "year", "digest", "data"),
)


def chunks(
    lease: Lease[Job], most: int, familiar: Familiar | None = None
) -> Iterator[tuple[list[Item], int]]:
    """The records after the job's cursor, each chunk with the number of bytes read so far."""
    batch = lease.job.own_batch
    with uploads.reopen(batch) as stream:
        notes: list[str] = []
        items = items_of(batch, stream, notes, familiar)
        chunk: list[Item] = []
        size = read = 0
        for item in islice(items, lease.job.cursor, None):
            chunk.append(item)
            length = len(item.record.text if isinstance(item, Entry) else item.raw)
            size, read = size + length, read + bool(length)
            if read == most or size > CHUNK_TEXT or len(chunk) == most * UNREAD_TO_ONE:
                yield chunk, stream.tell()
                chunk, size, read = [], 0, 0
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
    batch = job.own_batch
    batch.total = job.cursor
    flavours = {item.record.flavour for item in chunk if isinstance(item, Entry)}
    batch.flavours = sorted({each.value for each in flavours}.union(batch.flavours))
    batch.save(update_fields=["total", "flavours"])


def note_encoding_doubt(batch: Batch, familiar: Familiar | None = None) -> None:
    """Keep samples for a person to choose from, if reading the file took any guessing."""
    troubled = batch.records.filter(Q(warned=True) | ~Q(problem=""))
    batch.encoding_samples = []
    if not batch.encoding and troubled.exists():
        with uploads.reopen(batch) as stream:
            if batch.brief:
                from records.lists import reading as lists

                samples = lists.encoding_samples(stream)
            else:
                samples = encoding_samples(stream, familiar)
            batch.encoding_samples = [
                asdict(sample) | {"text": storable(sample.text)} for sample in samples
            ]
    batch.save(update_fields=["encoding_samples"])


def rows(batch: Batch, items: Sequence[Item]) -> list[bulk.Row]:
    return [(batch.pk, item.position, *_row(item)) for item in items]


def store(made: Sequence[bulk.Row]) -> None:
    bulk.insert(StagedRecord, COLUMNS, made)


def _row(item: Item) -> bulk.Row:
    if isinstance(item, Problem):
        return (
            Outcome.INVALID.value,
            cleaned(item.message, storable),
            "",
            "",
            "",
            "",
            "",
            False,
            "",
            0,
            item.raw,
        )
    data, summary = item.record.pack(), summarise(item.record)
    shown = (item.record.control_number, summary.title, summary.author)
    words = fold(f"{shown[0]} {summary.author} {summary.title}")[:LONGEST_WORDS]
    return (
        "",
        "",
        cleaned(lines(item.warnings), storable) if item.warnings else "",
        *map(storable, shown),
        words,
        bool(item.warnings),
        summary.year,
        digest(data),
        data,
    )
