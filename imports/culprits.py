"""Naming the record that made a batch's job fail. Each function tries its chunk again.

They give nothing if no one record raises that kind of error, and leave the database as it was.
"""

from collections.abc import Callable, Sequence
from itertools import islice

from django.utils import timezone

from catalog.models import CatalogRecord, RecordVersion
from catalog.writer import storable
from core.jobs.culprit import first_to_raise
from imports.commit import committing, reverting
from imports.intake import unpacking, uploads
from imports.intake.unpacking import Item
from imports.models import Batch, Job
from imports.sources.interface import source_of
from imports.staging import assessment
from records.messages import Message
from records.modification.template import Template
from records.reading import Entry

Span = tuple[int, int]
"""The first and last of some positions in the file."""
Kind = type[Exception]

# A load has three chunks in hand.
MOST_TEXT = 3 * unpacking.CHUNK_TEXT
LONGEST_NUMBER = 60


def in_file(
    batch: Batch, span: Span, kind: Kind, attempt: Callable[[Sequence[Item]], object]
) -> str:
    """`attempt` does to some of the file's records what the job does."""
    read: list[Item] = []
    last, size, unreadable = 0, 0, ""
    with uploads.reopen(batch) as stream:
        items = islice(source_of(batch).read(stream), span[1])
        try:
            for item in items:
                last = item.position
                if last >= span[0]:
                    read.append(item)
                    size += len(item.record.text if isinstance(item, Entry) else item.raw)
                if size > MOST_TEXT:
                    break
        except kind:
            unreadable = _named(last + 1, "")
    if (found := first_to_raise(kind, attempt, read)) is None:
        return unreadable
    return _named(found.position, found.record.control_number if isinstance(found, Entry) else "")


def in_reading(batch: Batch, span: Span, kind: Kind) -> str:
    assessor = assessment.Assessor(batch)
    template = Template.load(batch.template_dump) if batch.template_dump else None
    today = timezone.localdate(batch.created_at)

    def stage(items: Sequence[Item]) -> None:
        entries = [item for item in items if isinstance(item, Entry)]
        records = {
            each.position: template.apply(each.record, today=today) if template else each.record
            for each in entries
        }
        unpacking.store(unpacking.rows(batch, items))
        assessor.file.table.add(assessor.file.packed_keys(assessor.engine, records))

    return in_file(batch, span, kind, stage)


def in_keying(batch: Batch, span: Span, kind: Kind) -> str:
    assessor = assessment.Assessor(batch)

    def key(some: Span) -> None:
        rows = batch.records.filter(position__range=some, problem="")
        assessor.file.packed_keys(assessor.engine, {row.position: row.record for row in rows})

    return _among_rows(batch, span, kind, key)


def in_matching(batch: Batch, span: Span, kind: Kind) -> str:
    assessor = assessment.Assessor(batch)

    def match(some: Span) -> None:
        unmatched = batch.records.filter(position__range=some, outcome="", decision="", status="")
        rows = list(unmatched.order_by("position"))
        assessor.assess(rows)
        assessment.save(rows)

    return _among_rows(batch, span, kind, match)


def in_import(job: Job, span: Span, kind: Kind) -> str:
    return _among_rows(job.own_batch, span, kind, lambda some: committing.commit_span(job, some))


def in_undo(job: Job, due: Sequence[RecordVersion], kind: Kind) -> str:
    batch = job.own_batch
    found = first_to_raise(kind, lambda some: reverting.take_back(batch, some, job.person), due)
    if found is None or not found.position:
        return ""
    # A load stages only the records that it has something to say about.
    held = CatalogRecord.objects.filter(pk=found.record_id).values_list("control_number", flat=True)
    return _named(found.position, _staged_number(batch, found.position) or held.first() or "")


def _among_rows(batch: Batch, span: Span, kind: Kind, attempt: Callable[[Span], object]) -> str:
    positions = range(span[0], span[1] + 1)
    found = first_to_raise(kind, lambda some: attempt((some[0], some[-1])), positions)
    return _named(found, _staged_number(batch, found)) if found else ""


def _staged_number(batch: Batch, position: int) -> str:
    numbers = batch.records.filter(position=position).values_list("control_number", flat=True)
    return numbers.first() or ""


def _named(position: int, control_number: str) -> str:
    if not control_number:
        return Message("Record %(position)d", position=position)
    number = storable(control_number)[:LONGEST_NUMBER]
    return Message(
        "Record %(position)d, control number %(number)s", position=position, number=number
    )
