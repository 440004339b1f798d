"""Refreshing from a file that the library system exported."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from typing import BinaryIO

from django.db import transaction

from catalog.models import LibrarySystem, RecordVersion
from catalog.writer import Cause, Origin
from core.jobs import runner
from core.jobs.lease import Lease
from ils.refresh import completing
from ils.refresh.arrival import Arrival, Followed
from ils.refresh.following import follow
from imports.intake import receiving, unpacking
from imports.intake.unpacking import Item
from imports.models import Batch, Job
from imports.refusal import Outdated, Refusal
from records.messages import Message, explained, joined
from records.reading import Entry, Problem, read
from records.record import RecordType

CHUNK = 2500
SAMPLE = 200


def receive(
    stream: BinaryIO,
    file_name: str,
    *,
    complete: bool = False,
    user: receiving.Person = None,
    format: str = "",
    encoding: str = "",
) -> Job:
    """A job that follows the export. One that has no numbers is refused."""
    receiving.record_type_of(stream, format, encoding)
    system = LibrarySystem.current()
    stream.seek(0)
    sample = list(
        islice(
            read(stream, every_copy=True, format=format or None, encoding=encoding or None), SAMPLE
        )
    )
    entries = [item for item in sample if isinstance(item, Entry)]
    if entries and not any(system.number_in(entry.record) for entry in entries):
        remedy = Message(
            "Nothing was changed. Export from the library system itself, or say where it keeps "
            "its numbers, on its page or with `dovetail system`."
        )
        raise Refusal(explained(file_name, joined([_unnumbered(entries[0], system), remedy])))
    columns = {"format": format, "encoding": encoding, "complete": complete}
    return receiving.open_batch(stream, file_name, user, "refresh", columns)


@transaction.atomic
def allow_removals(batch: Batch, count: int) -> Job:
    """Let a complete refresh that has asked go on. `count` is what the person was shown."""
    job = _asking(batch, count)
    job.arguments["allowed"] = count
    job.save(update_fields=["arguments"])
    return runner.retry(job)


@transaction.atomic
def decline_removals(batch: Batch) -> Job:
    """End it as a partial refresh."""
    job = _asking(batch)
    Batch.objects.filter(pk=batch.pk).update(complete=False)
    del job.result["held_removals"]
    job.save(update_fields=["result"])
    return runner.retry(job)


def _asking(batch: Batch, count: int | None = None) -> Job:
    job = Batch.objects.select_for_update().get(pk=batch.pk).last_job
    held = job.result.get("held_removals") if job and job.halted else None
    if job is None or not held or count not in (None, held):
        raise Outdated(Message("Nothing was removed: the refresh has changed since you saw it."))
    return job


def refresh(lease: Lease[Job]) -> None:
    job, batch = lease.job, lease.job.own_batch
    if not job.phase:
        with lease.checkpoint():
            lease.begin(Job.Phase.READING, batch.size)
    for chunk, bytes_read in unpacking.chunks(lease, CHUNK):
        with lease.checkpoint():
            follow_chunk(job, chunk)
            unpacking.advance(job, chunk, bytes_read)
    unpacking.note_encoding_doubt(batch)
    if batch.complete:
        _complete(lease, _cause(job))


def _cause(job: Job) -> Cause:
    batch = job.own_batch
    return Cause(job.person, batch.file_name, batch.pk, revertible=True, origin=Origin.SYSTEM)


def _complete(lease: Lease[Job], cause: Cause) -> None:
    job = lease.job
    doubt = ""
    if unread := job.result.get("invalid"):
        doubt = Message(
            "%(count)d of its records could not be followed, and may be among those.", count=unread
        )
    elif _overtaken(job):
        doubt = Message(
            "The catalogue has been refreshed since, so this export may be out of date."
        )
    types = [RecordType(each) for each in job.result.get("types", ())]
    allowed = job.arguments.get("allowed")
    completing.remove_missing(lease, types, cause, allowed=allowed, doubt=doubt)
    if not doubt and RecordType.BIBLIO in types:
        with lease.checkpoint():
            # The export has replaced whatever a feed had shown of these records.
            LibrarySystem.objects.update(public_view=False)


def _overtaken(job: Job) -> bool:
    return Job.objects.filter(kind=Job.Kind.REFRESH, pk__gt=job.pk).exists()


def follow_chunk(job: Job, chunk: Sequence[Item]) -> None:
    system = LibrarySystem.current()
    types = set(job.result.get("types", ()))
    arrivals, noted = [], {}
    for item in chunk:
        if arrival := _arrival(item, system):
            arrivals.append(arrival)
            types.update([arrival.record_type.value] if arrival.record else [])
        else:
            noted[item.position] = item if isinstance(item, Problem) else _refused(item, system)
            job.tally("invalid")
    followed = follow(job, arrivals, _cause(job))
    entries = [item for item in chunk if isinstance(item, Entry) and item.position not in noted]
    warned = [entry for entry in with_notes(job, entries, followed) if entry.warnings]
    unpacking.store(unpacking.rows(job.own_batch, [*noted.values(), *warned]))
    job.result["types"] = sorted(types)
    if job.own_batch.complete:
        completing.note_seen(job, followed)


def with_notes(job: Job, entries: Sequence[Entry], followed: Sequence[Followed]) -> list[Entry]:
    """The entries, each with what following it had to say."""
    notes = {each.arrival.position: each.notes for each in followed if each.notes}
    replaced = {each.record_id: each.arrival for each in followed if each.outcome == "replaced"}
    # Found by record, or SQLite would read all the batch's changes for each chunk.
    earlier = RecordVersion.objects.filter(record_id__in=[each for each in replaced if each])
    for record_id, batch_id, position in earlier.values_list("record_id", "batch_id", "position"):
        arrival = replaced[record_id]
        if batch_id == job.batch_id and position and position < (arrival.position or 0):
            twice = Message(
                "Record %(position)d of this file has the same number, %(number)s. "
                "This one has replaced it.",
                position=position,
                number=arrival.number,
            )
            notes[arrival.position] = (twice,)
    return [
        replace(entry, warnings=entry.warnings + notes[entry.position])
        if entry.position in notes
        else entry
        for entry in entries
    ]


def _arrival(item: Item, system: LibrarySystem) -> Arrival | None:
    if isinstance(item, Entry):
        number, record = system.number_in(item.record), item.record
        return (
            Arrival(record.record_type, number, record, position=item.position, numbered=True)
            if number
            else None
        )
    if not item.deleted:
        return None
    number = re.split("[:/]", item.deleted)[-1]
    return Arrival(RecordType.BIBLIO, number, None, position=item.position)


def _refused(entry: Entry, system: LibrarySystem) -> Problem:
    said = Message(
        "Record %(position)d: %(cause)s It was left out.",
        position=entry.position,
        cause=_unnumbered(entry, system),
    )
    return Problem(entry.position, said, entry.record.text.encode())


def _unnumbered(entry: Entry, system: LibrarySystem) -> str:
    if numbering := system.numbering_of(entry.record):
        return Message(
            "There is no record number of %(system)s in %(place)s.",
            system=system if system.name != str(numbering) else Message("the library system"),
            place=numbering,
        )
    return Message(
        "No place is set for the library system's number in %(format)s.",
        format=entry.record.flavour.label,
    )
