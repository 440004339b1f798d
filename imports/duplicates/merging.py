"""Merging the decided groups, and taking that back. A group changes whole or not at all."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from django.db import transaction

from catalog.indexing import reindexing
from catalog.models import Ledger, RecordVersion
from catalog.writer import Cause, Change, Origin, storable, write
from core.jobs.lease import Lease
from imports.commit import reliance, reverting
from imports.commit.undo_changes import Undoing
from imports.commit.undo_conflicts import Conflict, batch_names, find_conflicts, holding_up_groups
from imports.duplicates import deciding
from imports.duplicates.deciding import Choice, Decision, Rows
from imports.models import Batch, DuplicateGroup, Job
from imports.refusal import Outdated, Refusal, require_idle
from records.messages import Message, cleaned, lines
from records.record import Record, digest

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
            for name, count in Unmerging.of(batch, numbers).carry_out(job.person).items():
                job.tally(name, count)
            job.cursor, job.done = numbers[-1], job.done + len(numbers)


@transaction.atomic
def unmerge_group(group: DuplicateGroup, seen: str, person: str) -> None:
    """Undo one group's merge and leave it undecided. `seen` is an `Unmerging.fingerprint`."""
    batch = Batch.objects.select_for_update().get(pk=group.batch_id)
    require_idle(batch)
    Ledger.lock()
    group.refresh_from_db()
    if not group.merged:
        raise Refusal(Message("This group is not merged, so there is nothing to undo."))
    plan = Unmerging.of(batch, [group.number])
    if seen != plan.fingerprint(deciding.records_of([group])):
        raise Outdated(Message("A record has changed since this page was shown. Look again."))
    if plan.in_the_way:
        raise Refusal(_not_undone(plan.in_the_way[0], plan.reasons()))
    plan.carry_out(person)
    group.refresh_from_db()
    deciding.record(group, "", "")
    # With an obstacle it is also passed over when all the sure groups are accepted.
    group.obstacle = Message("Its merge was undone by %(person)s.", person=person)
    group.save()
    if batch.state == Batch.State.COMMITTED and not batch.groups.filter(merged=True).exists():
        Batch.objects.filter(pk=batch.pk).update(state=Batch.State.REVERTED)


@dataclass(frozen=True, slots=True)
class Unmerging:
    """What undoing some merged groups would do. Versions are newest first.

    `due` are to be taken back, and `already_back` need not be. A group with a conflict
    `in_the_way` has none of either.
    """

    batch: Batch
    numbers: Sequence[int]
    due: list[RecordVersion]
    already_back: list[RecordVersion]
    in_the_way: list[Conflict]

    @classmethod
    def of(cls, batch: Batch, numbers: Sequence[int]) -> Unmerging:
        versions = list(batch.changes.filter(position__in=numbers).order_by("-id"))
        conflicts = find_conflicts(versions, whole_batch=True)
        in_the_way = holding_up_groups(conflicts)
        blocked = {conflict.version.position for conflict in in_the_way}
        free = [version for version in versions if version.position not in blocked]
        back = {conflict.version for conflict in conflicts}
        due, already_back = [v for v in free if v not in back], [v for v in free if v in back]
        return cls(batch, numbers, due, already_back, in_the_way)

    def fingerprint(self, rows: Rows) -> str:
        """Changes with the groups' records, and with what would be taken back."""
        return deciding.fingerprint(rows) + "".join(f".{version.pk}" for version in self.due)

    def results(self) -> dict[int | None, Record | None]:
        """What each record that would change would become."""
        changes = filter(None, map(Undoing(self.due).change, self.due))
        return {change.record_id: change.record for change in changes}

    def reasons(self) -> dict[int, str]:
        """Why each record is in the way."""
        names = batch_names(self.in_the_way)
        return {each.version.record_id: each.sentence(names) for each in self.in_the_way}

    def carry_out(self, person: str) -> Counter[str]:
        """Undo the groups that are free, under the lock that they were judged in."""
        batch, back = self.batch, [version.pk for version in self.already_back]
        RecordVersion.objects.filter(pk__in=back).update(revertible=False)
        counts = reverting.restore(batch, self.due, person)
        counts["conflicts"] = len(self.in_the_way)
        blocked = {conflict.version.position or 0: conflict for conflict in self.in_the_way}
        reasons, groups = self.reasons(), list(batch.groups.filter(number__in=blocked))
        for group in groups:
            group.obstacle = _not_undone(blocked[group.number], reasons)
        DuplicateGroup.objects.bulk_update(groups, ["obstacle"])
        freed = set(self.numbers) - blocked.keys()
        batch.groups.filter(number__in=freed).update(merged=False, obstacle="", notes="")
        batch.reliances.filter(position__in=freed).delete()
        return counts


def _not_undone(conflict: Conflict, reasons: dict[int, str]) -> Message:
    number = conflict.version.record_id
    return Message("Not undone, because of record %(id)d. %(why)s", id=number, why=reasons[number])
