"""Which of a batch's changes cannot be taken back, and why.

The undo page, the undo of a batch, of a record and of a merge all ask here, so they agree.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from catalog.models import BY_HAND, CatalogRecord, RecordVersion, Reliance
from imports.commit.undo_barcodes import barcodes_taken
from imports.commit.undo_changes import Undoing
from imports.models import Batch
from records.messages import Message, plural_message
from records.record import Record, digest

BATCHES_NAMED = 5


class Obstacle(Enum):
    LATER_BATCH = auto()
    CHANGED = auto()
    LOCKED = auto()
    PUT_BACK = auto()
    BARCODE_TAKEN = auto()


@dataclass(frozen=True, slots=True)
class Conflict:
    """`batch_ids` are the batches to undo first, newest first. `holder` has taken a barcode."""

    version: RecordVersion
    obstacle: Obstacle
    batch_ids: tuple[int, ...] = ()
    holder: int | None = None

    def sentence(self, names: dict[int, str]) -> str:
        """`names` come from `batch_names`."""
        if self.obstacle is Obstacle.CHANGED:
            return Message("It has been changed or removed since.")
        if self.obstacle is Obstacle.LOCKED:
            return Message("It is locked. Unlock it first.")
        if self.obstacle is Obstacle.PUT_BACK:
            return Message("It is already as it was before this batch.")
        if self.obstacle is Obstacle.BARCODE_TAKEN:
            return Message(
                "One of its barcodes is now on record %(id)d. Take it off that record first.",
                id=self.holder,
            )
        if self.batch_ids == (self.version.batch_id,):
            return Message("Another record of this batch counts on it. Undo that one first.")
        listed = [names[each] for each in self.batch_ids[:BATCHES_NAMED]]
        if len(self.batch_ids) > BATCHES_NAMED:
            listed.append("…")
        return plural_message(
            "A later batch counts on it. First undo %(batches)s.",
            "Later batches count on it. First undo %(batches)s.",
            count=len(self.batch_ids),
            batches=listed,
        )


def batch_names(conflicts: Iterable[Conflict]) -> dict[int, str]:
    ids = {batch_id for conflict in conflicts for batch_id in conflict.batch_ids}
    files = dict(Batch.objects.filter(pk__in=ids).values_list("id", "file_name"))
    return {n: Message("batch %(id)d (%(file)s)", id=n, file=files.get(n, "?")) for n in ids}


class _Step(NamedTuple):
    """A later version."""

    id: int
    digest: int | None
    batch_id: int | None
    revertible: bool
    origin: str
    undoes: int | None
    system_before: int | None


class _Claim(NamedTuple):
    """A reliance."""

    batch_id: int
    position: int
    clock: int
    on_content: bool


def find_conflicts(versions: Sequence[RecordVersion], *, whole_batch: bool) -> list[Conflict]:
    """Judge one batch's versions, given newest first, as if each free one were undone in turn.

    When the `whole_batch` is being undone, nothing that it counts on itself is in the way.
    """
    if not versions:
        return []
    ids, oldest = {version.record_id for version in versions}, versions[-1].pk
    held = list(CatalogRecord.objects.filter(pk__in=ids).values_list("id", "digest", "locked"))
    digests: dict[int, int | None] = {record_id: now for record_id, now, _locked in held}
    locked = {record_id for record_id, _now, is_locked in held if is_locked}
    steps, claims = _steps(ids, oldest), _claims(ids, oldest)

    successors, undoing = _added_again(versions), Undoing(versions)
    taken = barcodes_taken(versions, whole_batch=whole_batch)

    conflicts: list[Conflict] = []
    undone: set[int] = set()
    for version in versions:
        record_id = version.record_id
        later = [s for s in steps.get(record_id, ()) if s.id > version.pk and s.id not in undone]
        relying = {
            claim.batch_id
            for claim in claims.get(record_id, ())
            if _counts_on(claim, version, whole_batch)
        }
        relying |= successors.get(version.pk, set())
        overtaken = undoing.system_changed_since(version)
        if overtaken:
            conflict = _changed_here(version, later, relying)
        else:
            conflict = _changed(version, digests.get(record_id), later, relying)
        if not conflict and record_id in locked:
            conflict = Conflict(version, Obstacle.LOCKED)
        if not conflict and relying:
            conflict = _behind(version, relying)
        if not conflict and version.pk in taken:
            conflict = Conflict(version, Obstacle.BARCODE_TAKEN, holder=taken[version.pk])
        if not conflict and (version.system_before or overtaken) and not undoing.change(version):
            conflict = Conflict(version, Obstacle.CHANGED)
        if conflict:
            conflicts.append(conflict)
        else:
            digests[record_id] = _digest_before(version)
            undone.add(version.pk)
    return conflicts


def holding_up_groups(conflicts: Iterable[Conflict]) -> list[Conflict]:
    """Those that keep a group merged. A record that is already back is in nobody's way."""
    return [each for each in conflicts if each.obstacle is not Obstacle.PUT_BACK]


def _changed(
    version: RecordVersion, now: int | None, later: list[_Step], relying: set[int]
) -> Conflict | None:
    """The conflict, if the record is no longer what this version made it."""
    # Equal text is not enough: a later batch may have arrived at the same text by itself.
    if any(step.revertible and step.digest == now for step in later):
        building = {step.batch_id for step in later if step.revertible and step.batch_id}
        return _behind(version, building | relying)
    if now != version.digest:
        put_back = now == _digest_before(version)
        return Conflict(version, Obstacle.PUT_BACK if put_back else Obstacle.CHANGED)
    # Taking this one back would bring back an earlier change that has been undone.
    if any(step.undoes and step.undoes < version.pk for step in later):
        return Conflict(version, Obstacle.CHANGED)
    return None


def _changed_here(version: RecordVersion, later: list[_Step], relying: set[int]) -> Conflict | None:
    """The conflict, if anybody but the library system has changed the record since."""
    ours = [step for step in later if step.system_before is None]
    if building := {step.batch_id for step in ours if step.revertible and step.batch_id}:
        return _behind(version, building | relying)
    if any(step.origin in BY_HAND or (step.undoes and step.undoes < version.pk) for step in ours):
        return Conflict(version, Obstacle.CHANGED)
    return None


def _behind(version: RecordVersion, batch_ids: set[int]) -> Conflict:
    others = batch_ids - {version.batch_id} or batch_ids
    return Conflict(version, Obstacle.LATER_BATCH, tuple(sorted(others, reverse=True)))


def _counts_on(claim: _Claim, version: RecordVersion, whole_batch: bool) -> bool:
    if claim.batch_id == version.batch_id and (whole_batch or claim.position == version.position):
        return False
    return claim.clock >= version.pk and (claim.on_content or version.before is None)


def _digest_before(version: RecordVersion) -> int | None:
    return None if version.before is None else digest(version.before)


def _steps(record_ids: set[int], after: int) -> dict[int, list[_Step]]:
    rows = RecordVersion.objects.filter(record_id__in=record_ids, id__gt=after)
    found = defaultdict(list)
    for record_id, *step in rows.values_list("record_id", *_Step._fields):
        found[record_id].append(_Step(*step))
    return found


def _added_again(versions: Sequence[RecordVersion]) -> dict[int, set[int]]:
    """For each removal, the later batches that added a record with the same 001 and 003."""
    removals = [each for each in versions if each.digest is None and each.before]
    removed = {each.pk: _number(each.before or b"") for each in removals}
    numbers = {number for number, _agency in removed.values() if number}
    if not numbers:
        return {}
    added = RecordVersion.objects.filter(
        id__gt=removals[-1].pk, before=None, revertible=True
    ).exclude(batch_id=removals[0].batch_id)
    twins = CatalogRecord.objects.filter(
        pk__in=added.values("record_id"), control_number__in=numbers
    )
    held = {pk: _number(data) for pk, data in twins.values_list("id", "data")}
    adders = defaultdict(set)
    for record_id, batch_id in added.filter(record_id__in=held).values_list(
        "record_id", "batch_id"
    ):
        if batch_id is not None:
            adders[held[record_id]].add(batch_id)
    return {pk: adders[number] for pk, number in removed.items()}


def _number(data: bytes | memoryview) -> tuple[str, str]:
    record = Record.unpack(data)
    return record.control_number, record.control("003")


def _claims(record_ids: set[int], since: int) -> dict[int, list[_Claim]]:
    rows = Reliance.objects.filter(record_id__in=record_ids, clock__gte=since)
    found = defaultdict(list)
    for record_id, *claim in rows.values_list("record_id", *_Claim._fields):
        found[record_id].append(_Claim(*claim))
    return found
