"""Taking a batch's changes back, newest first, and leaving alone what has changed since."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from catalog.models import CatalogRecord, Ledger, RecordVersion
from catalog.second_core import SecondCore
from catalog.writer import Cause, Change, clock, write
from core.jobs.lease import Lease
from imports import decisions
from imports.models import Action, Batch, Job, StagedRecord, Status
from imports.refusal import Refusal
from records.record import Record, digest

CHUNK = 500


def revert(lease: Lease[Job]) -> None:
    job, batch = lease.job, lease.job.own_batch
    if not job.phase:
        with lease.checkpoint():
            lease.begin(Job.Phase.WRITING, batch.changes.count(), cursor=clock() + 1)
    with SecondCore() as core:
        while job.cursor:
            with lease.checkpoint():
                versions = list(batch.changes.filter(id__lt=job.cursor).order_by("-id")[:CHUNK])
                for name, count in take_back(batch, versions, job.person, core).items():
                    job.tally(name, count)
                job.done += len(versions)
                job.cursor = versions[-1].pk if versions else 0
    with lease.checkpoint():
        idle = batch.records.filter(status__in=[Status.UNCHANGED, Status.IGNORED])
        idle.filter(conflict=False).update(status="", record_id=None, item_notes="")


@transaction.atomic
def revert_one(staged: StagedRecord, person: str) -> None:
    """Take back what one record did, and mark it to be skipped so that it does not come back."""
    batch = staged.batch
    decisions.lock(batch)
    versions = list(batch.changes.filter(position=staged.position).order_by("-id"))
    if take_back(batch, versions, person)["conflicts"]:
        raise Refusal(
            _(
                "The catalogue record has been changed or locked since, so it was left alone. "
                "You can restore any version from its own page."
            )
        )
    batch.records.filter(pk=staged.pk).update(
        status="",
        record_id=None,
        decision=Action.IGNORE,
        decided_by=person,
        decided_at=timezone.now(),
    )


def in_conflict(version: RecordVersion, now: int | None, locked: bool) -> bool:
    """Whether a record whose digest is `now` must be left alone."""
    before = None if version.before is None else digest(version.before)
    return now != before and (now != version.digest or locked)


@transaction.atomic(savepoint=False)
def take_back(
    batch: Batch, versions: Sequence[RecordVersion], person: str, core: SecondCore | None = None
) -> Counter[str]:
    """Undo these versions, given newest first. Counts `restored`, `removed` and `conflicts`."""
    Ledger.lock()
    held = CatalogRecord.objects.filter(pk__in={version.record_id for version in versions})
    digests: dict[int, int | None] = dict(held.values_list("id", "digest"))
    locked = set(held.filter(locked=True).values_list("id", flat=True))
    counts: Counter[str] = Counter()
    changes, undone, conflicts = [], [], []
    for version in versions:
        now = digests.get(version.record_id)
        before = None if version.before is None else digest(version.before)
        if in_conflict(version, now, version.record_id in locked):
            counts["conflicts"] += 1
            conflicts.append(version.position or 0)
            continue
        counts["removed" if version.before is None else "restored"] += 1
        record = None if version.before is None else Record.unpack(version.before)
        changes.append(Change(record, version.record_id, version.position))
        digests[version.record_id] = before
        undone.append(version)
    write(changes, Cause(person, f"Undo of {batch.file_name}", batch.pk), core=core)
    RecordVersion.objects.filter(pk__in=[each.pk for each in undone]).update(revertible=False)
    batch.records.filter(position__in=[each.position for each in undone]).update(
        status="", record_id=None, conflict=False, item_notes=""
    )
    batch.records.filter(position__in=conflicts).update(conflict=True)
    return counts
