"""Merging the decided groups, and taking that back. A group changes whole or not at all."""

from collections.abc import Sequence
from dataclasses import dataclass

from catalog.indexing import reindexing
from catalog.models import Ledger, RecordVersion
from catalog.writer import Cause, Change, Origin, storable, write
from core.jobs.lease import Lease
from imports.commit import reliance, reverting
from imports.commit.undo_conflicts import batch_names, find_conflicts, holding_up_groups
from imports.duplicates import deciding
from imports.duplicates.deciding import Choice, Decision, Rows
from imports.models import Batch, DuplicateGroup, Job
from imports.refusal import Refusal
from records.messages import Message, cleaned, lines
from records.record import digest

CHUNK = 100


@dataclass(frozen=True, slots=True)
class MergeForecast:
    groups: int
    removed: int
    waiting: int
    fingerprint: str


def forecast(batch: Batch) -> MergeForecast:
    """What approving would do. One query, so that the fingerprint is that of the figures."""
    members = batch.members.filter(group__merged=False).order_by("record_id")
    rows = members.values_list(
        "group__decision", "group", "group__keeper_id", "record_id", "included"
    )
    merging, waiting = [], set()
    for decision, group, keeper, record_id, included in rows:
        if not decision:
            waiting.add(group)
        elif decision == Decision.MERGE and included:
            merging.append((keeper, record_id))
    groups = len({keeper for keeper, _record_id in merging})
    mark = digest(repr((merging, len(waiting))).encode())
    return MergeForecast(groups, len(merging) - groups, len(waiting), str(mark))


def fingerprint(batch: Batch) -> str:
    """Changes with the approval page's figures, and with which record goes into which."""
    return forecast(batch).fingerprint


def merge(lease: Lease[Job]) -> None:
    job, batch = lease.job, lease.job.own_batch
    cause = Cause(job.person, batch.file_name, batch.pk, revertible=True, origin=Origin.MERGE)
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
            write(changes, cause)
            keepers = [(g.number, g.keeper_id) for g in groups if g.merged and g.keeper_id]
            reliance.note_keepers(batch, keepers)
            job.cursor, job.done = groups[-1].number, job.done + len(groups)


def _settle(job: Job, group: DuplicateGroup, rows: Rows) -> list[Change]:
    if group.decision != Decision.MERGE or group.keeper_id is None:
        job.tally("ignored" if group.decision else "waiting")
        return []
    if group.decided_at and group.decided_at > job.created_at:
        # Decided while the job was stopped, so no approval covers it.
        job.tally("waiting")
        return []
    members = [member for member in group.members.all() if member.included]
    choice = Choice.of(group.keeper_id, [member.record_id for member in members])
    try:
        if not deciding.as_seen(members, rows):
            deciding.record(group, "", "")
            raise Refusal(Message("A record has changed or gone since it was seen. Decide again."))
        if any(rows[record_id].locked for record_id in choice.ids):
            raise Refusal(Message("A record is locked. Unlock or untick it, and merge again."))
        combined = deciding.preview(job.own_batch, choice, rows)
    except Refusal as refusal:
        group.obstacle = str(refusal)
        group.save()
        job.tally("waiting")
        return []
    group.merged, group.obstacle, group.notes = True, "", cleaned(lines(combined.notes), storable)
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
            freed = set(numbers) - _take_back(job, versions)
            merged.filter(number__in=freed).update(merged=False, obstacle="", notes="")
            batch.reliances.filter(position__in=freed).delete()
            job.cursor, job.done = numbers[-1], job.done + len(numbers)


def _take_back(job: Job, versions: Sequence[RecordVersion]) -> set[int]:
    """Returns the numbers of the groups that must stay merged."""
    batch = job.own_batch
    conflicts = find_conflicts(versions, whole_batch=True)
    in_the_way = holding_up_groups(conflicts)
    blocked = {conflict.version.position or 0: conflict for conflict in in_the_way}
    free = {version for version in versions if version.position not in blocked}
    already_back = free & {conflict.version for conflict in conflicts}
    RecordVersion.objects.filter(pk__in=[v.pk for v in already_back]).update(revertible=False)
    due = [version for version in versions if version in free and version not in already_back]
    for name, count in reverting.restore(batch, due, job.person).items():
        job.tally(name, count)
    job.tally("conflicts", len(in_the_way))

    names, groups = batch_names(in_the_way), list(batch.groups.filter(number__in=blocked))
    for group in groups:
        conflict = blocked[group.number]
        group.obstacle = Message(
            "Not undone, because of record %(id)d. %(why)s",
            id=conflict.version.record_id,
            why=conflict.sentence(names),
        )
    DuplicateGroup.objects.bulk_update(groups, ["obstacle"])
    return set(blocked)
