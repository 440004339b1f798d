"""Removing what a complete export or harvest lacks."""

from collections.abc import Collection, Sequence

from django.db.models import F

from catalog.models import Ledger, RecordVersion, SystemRecord
from catalog.system.models import ABSENT
from catalog.writer import Cause
from core.jobs import attachments
from core.jobs.lease import Lease
from ils.models import SentVersion
from ils.refresh.arrival import Arrival, Followed
from ils.refresh.following import follow
from imports.models import Job
from imports.refusal import Refusal
from records.messages import Message, joined
from records.record import RecordType

CHUNK = 500
_SEEN = "seen"


class TooManyRemovals(Refusal):
    def __init__(self, message: str, count: int) -> None:
        super().__init__(message)
        self.count = count


def note_seen(job: Job, followed: Sequence[Followed]) -> None:
    """Call it in the checkpoint that followed them."""
    attachments.append(job, _SEEN, [each.record_id for each in followed if each.record_id])


def remove_missing(
    lease: Lease[Job],
    record_types: Collection[RecordType],
    cause: Cause,
    *,
    allowed: int | None,
    doubt: str = "",
) -> None:
    """`allowed` is how many a person has agreed to. `doubt` says why any at all need that."""
    job = lease.job
    seen = {record_id for piece in attachments.values(job, _SEEN) for record_id in piece}
    # What the system has told us by another way since the job began is newer than the export.
    newer = RecordVersion.objects.filter(system_before__isnull=False, at__gte=job.created_at)
    seen.update(newer.values_list("record_id", flat=True))
    of_type = SystemRecord.objects.filter(record_type__in=list(record_types))
    rows = of_type.numbered().order_by("id").values_list("id", "ours")
    lacking = {record_id: ours for record_id, ours in rows.iterator() if record_id not in seen}
    lapsed = set(SentVersion.loaded_removals().values_list("record_id", flat=True))
    count = sum(ours != ABSENT and record_id not in lapsed for record_id, ours in lacking.items())
    # Those that the export has just added say nothing of how much of the catalogue it covers.
    held = of_type.numbered().exclude(ours=ABSENT).count() - job.result.get("added", 0)
    if count > (allowed or 0) and (doubt or count * 10 > held):
        with lease.checkpoint():
            job.result["held_removals"] = count
        lacks = Message(
            "It lacks %(count)d of our %(held)d numbered records, so none was removed.",
            count=count,
            held=held,
        )
        why = doubt or Message("That is over a tenth: it may be only a part of the catalogue.")
        raise TooManyRemovals(joined([lacks, why]), count)
    ids = list(lacking)
    for start in range(0, len(ids), CHUNK):
        with lease.checkpoint():
            Ledger.lock()
            links = of_type.numbered().filter(pk__in=ids[start : start + CHUNK])
            gone = [Arrival(RecordType(e.record_type), e.system_number, None) for e in links]
            for each in follow(job, gone, cause, tally=False):
                if each.outcome != "unchanged":
                    job.tally(each.outcome)
    with lease.checkpoint():
        Ledger.lock()
        job.result.pop("held_removals", None)
        never_came = of_type.filter(confirmed=ABSENT).exclude(held=ABSENT)
        if not doubt and (again := never_came.update(held=F("confirmed"), assumed=None)):
            job.tally("waiting_again", again)
        attachments.remove(job, _SEEN)
