"""Staging a file: reading its records into the batch, and matching them a chunk at a time.

The job's holder reads. Any number of assistants match the chunks already read, which is sound
because a record is compared only with the catalogue and with the records before it. Whatever they
leave undone, the holder does itself. If it compares descriptions, it reads little ahead.
"""

import time
from dataclasses import replace

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from catalog import writer
from core.jobs.lease import Lease
from core.jobs.models import silent_since
from imports.intake import unpacking
from imports.models import Batch, Job, StagedRecord
from imports.refusal import Refusal
from imports.sources.interface import source_of
from imports.staging import assessment, unchanged
from imports.staging.assessment import Assessor
from records.messages import Message
from records.modification.template import Template, TemplateError
from records.reading import Entry
from records.record import Record
from records.withdrawals import from_oai_identifier

CHUNK = 500
# How many chunks may be read and not yet claimed before the holder turns to matching one.
READ_AHEAD = 2
PAUSE = 0.01
# An assistant that finds nothing to do waits twice as long each time, up to this many seconds.
LONGEST_PAUSE = 0.2
# Seconds the holder waits for an assistant's chunk before doing it too, which is harmless.
ASSISTANT_TIMEOUT = 3.0


def stage(lease: Lease[Job]) -> None:
    job, batch = lease.job, lease.job.own_batch
    assessor = Assessor(batch)
    if not job.phase:
        with lease.checkpoint():
            batch.clock = writer.clock()
            batch.save(update_fields=["clock"])
            lease.begin(Job.Phase.READING, batch.size)
    if job.phase != Job.Phase.MATCHING:
        (_read if job.phase == Job.Phase.READING else _forget)(lease, assessor)
        with lease.checkpoint():
            lease.begin(Job.Phase.MATCHING, batch.total)
    _match_the_rest(lease, assessor)
    source_of(batch).matched(lease)
    with lease.checkpoint():
        assessment.flag_contested(batch)


def worth_sharing(job: Job) -> bool:
    """A rule of checks is not shared out: each assistant would read the whole catalogue."""
    batch = job.own_batch
    return job.kind == Job.Kind.STAGE and batch.size > 200_000 and not batch.rule.checks_only


def assist(job_id: int) -> None:
    """Match chunks of somebody else's job until none is left or the job stops."""
    alive = Job.objects.filter(pk=job_id, state__in=Job.ACTIVE).select_related("batch")
    assessor, pause = None, PAUSE
    while job := alive.filter(heartbeat__gte=silent_since()).first():
        if span := _claim_unmatched(job):
            assessor, pause = assessor or Assessor(job.own_batch), PAUSE
            staged = _assessed(assessor, span)
            # If the holder tired of waiting and did the chunk, it may have flagged records since.
            undone = _unmatched(job.own_batch).filter(position__range=span)
            with transaction.atomic():
                if alive.select_for_update(of=["self"]).values_list("id") and undone.exists():
                    assessment.save(staged)
        elif job.phase == Job.Phase.MATCHING and not _unclaimed(job).exists():
            return
        else:
            time.sleep(pause)
            pause = min(2 * pause, LONGEST_PAUSE)


def _read(lease: Lease[Job], assessor: Assessor) -> None:
    batch = assessor.batch
    template = Template.load(batch.template_dump) if batch.template_dump else None
    keep_up = assessor.rule.by_likeness and worth_sharing(lease.job)
    for chunk, bytes_read in unpacking.chunks(lease, CHUNK):
        chunk[:] = map(_withdrawal_if_deleted, chunk)
        working = [_modified(item, template, batch) for item in chunk] if template else chunk
        received = unpacking.records_in(chunk)
        settled, others = unchanged.split(batch, working, received)
        rows = unpacking.rows(batch, others, received)
        keys = assessor.file.packed_keys(assessor.engine, unpacking.records_in(others))
        with lease.checkpoint() as job:
            unpacking.store(rows)
            unchanged.store(settled)
            assessor.file.table.add(keys)
            unpacking.advance(job, chunk, bytes_read)
        if keep_up and others:
            _keep_up(lease, assessor)
    unpacking.note_encoding_doubt(batch)


def _keep_up(lease: Lease[Job], assessor: Assessor) -> None:
    """Match a waiting chunk while the engine still has the descriptions that gave its keys."""
    job = lease.job
    job.refresh_from_db(fields=["claimed"])
    if job.cursor - job.claimed >= READ_AHEAD * CHUNK and (span := _claim_unmatched(job)):
        lease.in_hand = span
        staged = _assessed(assessor, span)
        with lease.checkpoint():
            assessment.save(staged)
        lease.in_hand = None


def _withdrawal_if_deleted(item: unpacking.Item) -> unpacking.Item:
    if isinstance(item, Entry) or not item.deleted:
        return item
    return Entry(item.position, from_oai_identifier(item.deleted))


def _modified(item: unpacking.Item, template: Template, batch: Batch) -> unpacking.Item:
    if not isinstance(item, Entry):
        return item
    try:
        record = template.apply(item.record, today=timezone.localdate(batch.created_at))
    except TemplateError as error:
        raise Refusal(
            Message("Record %(position)d: %(error)s", position=item.position, error=error)
        ) from error
    return replace(item, record=record)


def _forget(lease: Lease[Job], assessor: Assessor) -> None:
    """Before matching again: clear the old results, and file the records under the new keys."""
    job, batch = lease.job, lease.job.own_batch
    while job.cursor < batch.total:
        last = min(job.cursor + CHUNK, batch.total)
        chunk = batch.records.filter(position__range=(job.cursor + 1, last), problem="")
        records = {at: Record.unpack(data) for at, data in chunk.values_list("position", "data")}
        keys = assessor.file.packed_keys(assessor.engine, records)
        with lease.checkpoint():
            chunk.filter(status="").update(
                outcome="", proposed="", decision="", decided_by="", decided_at=None, choices=None
            )
            assessor.file.table.add(keys)
            job.done = job.cursor = last


def _match_the_rest(lease: Lease[Job], assessor: Assessor) -> None:
    job, batch = lease.job, lease.job.own_batch
    assessor.expect_whole_batch()
    inherited = job.claimed
    deadline = None
    while first := _unmatched(batch).values_list("position", flat=True).first():
        # Unchanged records were settled as they were read.
        Job.objects.filter(pk=job.pk, claimed__lt=first - 1).update(claimed=first - 1)
        job.refresh_from_db(fields=["claimed"])
        span = _claim(job)
        if span is None:
            if job.claimed < batch.total:
                continue
            deadline = deadline or time.monotonic() + ASSISTANT_TIMEOUT
            # A chunk claimed before this process took the job has probably lost its assistant.
            if first > inherited and time.monotonic() < deadline:
                time.sleep(PAUSE)
                continue
            span = (first, first + CHUNK - 1)
        lease.in_hand = span
        staged = _assessed(assessor, span)
        with lease.checkpoint():
            assessment.save(staged)
            job.done = max(job.done, span[1])


def _claim_unmatched(job: Job) -> tuple[int, int] | None:
    """Claim the chunk that begins with the next record to match, passing over unchanged ones."""
    first = _unclaimed(job).values_list("position", flat=True).first()
    return _claim(job, first) if first else None


def _claim(job: Job, first: int = 0) -> tuple[int, int] | None:
    """The first and last position of the next chunk, unless none is ready or somebody took it."""
    ready = job.own_batch.total if job.phase == Job.Phase.MATCHING else job.cursor
    first = first or job.claimed + 1
    last = min(first + CHUNK - 1, ready)
    unchanged = Job.objects.filter(pk=job.pk, claimed=job.claimed)
    return (first, last) if last >= first and unchanged.update(claimed=last) else None


def _unmatched(batch: Batch) -> QuerySet[StagedRecord]:
    return batch.records.filter(outcome="", decision="", status="").order_by("position")


def _unclaimed(job: Job) -> QuerySet[StagedRecord]:
    return _unmatched(job.own_batch).filter(position__gt=job.claimed)


def _assessed(assessor: Assessor, span: tuple[int, int]) -> list[StagedRecord]:
    staged = list(_unmatched(assessor.batch).filter(position__range=span))
    assessor.assess(staged)
    return staged
