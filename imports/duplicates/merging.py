"""Merging the decided groups, and taking that back. A group changes whole or not at all."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from django.utils.translation import gettext as _

from catalog import reindexing
from catalog.models import CatalogRecord, Ledger, RecordVersion
from catalog.writer import Cause, Change, storable, write
from core.jobs.lease import Lease
from imports import reverting
from imports.duplicates import deciding
from imports.duplicates.deciding import Choice, Decision, Rows
from imports.models import DuplicateGroup, Job
from imports.refusal import Refusal

CHUNK = 100


def merge(lease: Lease[Job]) -> None:
    job, batch = lease.job, lease.job.own_batch
    unmerged = batch.groups.filter(merged=False).prefetch_related("members")
    if not job.phase:
        with lease.checkpoint():
            lease.begin(Job.Phase.WRITING, unmerged.count())
    while unmerged.filter(number__gt=job.cursor).exists():
        reindexing.finish()
        with lease.checkpoint():
            Ledger.lock()
            groups = list(unmerged.filter(number__gt=job.cursor)[:CHUNK])
            rows = deciding.records_of(g for g in groups if g.decision == Decision.MERGE)
            changes = [change for group in groups for change in _settle(job, group, rows)]
            write(changes, Cause(job.person, batch.file_name, batch.pk, revertible=True))
            job.cursor, job.done = groups[-1].number, job.done + len(groups)


def _settle(job: Job, group: DuplicateGroup, rows: Rows) -> list[Change]:
    if group.decision != Decision.MERGE or group.keeper_id is None:
        job.tally("ignored" if group.decision else "waiting")
        return []
    members = [member for member in group.members.all() if member.included]
    choice = Choice.of(group.keeper_id, [member.record_id for member in members])
    try:
        if not deciding.as_seen(members, rows):
            deciding.record(group, "", "")
            raise Refusal(_("A record has changed or gone since it was seen. Decide again."))
        if any(rows[record_id].locked for record_id in choice.ids):
            raise Refusal(_("A record is locked. Unlock or untick it, and approve again."))
        combined = deciding.preview(job.own_batch, choice, rows)
    except Refusal as refusal:
        group.obstacle = str(refusal)
        group.save()
        job.tally("waiting")
        return []
    group.merged, group.obstacle, group.notes = True, "", storable("\n".join(combined.notes))
    group.save()
    job.tally("merged")
    job.tally("removed", len(choice.others))
    job.tally("unchanged" if combined.record == rows[choice.keeper].record else "replaced")
    removals = [Change(None, record_id, group.number) for record_id in choice.others]
    return [Change(combined.record, choice.keeper, group.number), *removals]


def unmerge(lease: Lease[Job]) -> None:
    job, batch = lease.job, lease.job.own_batch
    merged = batch.groups.filter(merged=True)
    if not job.phase:
        with lease.checkpoint():
            lease.begin(Job.Phase.WRITING, merged.count())
    while numbers := list(
        merged.filter(number__gt=job.cursor).values_list("number", flat=True)[:CHUNK]
    ):
        with lease.checkpoint():
            Ledger.lock()
            versions = list(batch.changes.filter(position__in=numbers).order_by("-id"))
            blocked = _conflicts(versions)
            free = [version for version in versions if version.position not in blocked]
            for name, count in reverting.take_back(batch, free, job.person).items():
                job.tally(name, count)
            job.tally("conflicts", sum(blocked.values()))
            merged.filter(number__in=blocked).update(
                obstacle=_("Not undone: a record has been changed or locked since the merge.")
            )
            undone = merged.filter(number__in=set(numbers) - set(blocked))
            undone.update(merged=False, obstacle="", notes="")
            job.cursor, job.done = numbers[-1], job.done + len(numbers)


def _conflicts(versions: Sequence[RecordVersion]) -> dict[int, int]:
    """The groups that must stay merged, with how many of their records are in the way."""
    held = CatalogRecord.objects.defer("data").in_bulk([each.record_id for each in versions])
    blocked: dict[int, int] = defaultdict(int)
    for version in versions:
        row = held.get(version.record_id)
        if reverting.in_conflict(version, row.digest if row else None, bool(row and row.locked)):
            blocked[version.position or 0] += 1
    return blocked
