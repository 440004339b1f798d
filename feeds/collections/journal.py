"""Changing members so that the change can be undone, even after its batch has been cleaned."""

from collections.abc import Collection as Several
from operator import attrgetter

from catalog.models import Reliance
from core.db import bulk
from feeds.models import Collection, Member, MemberChange
from feeds.models.collection import Membership
from imports.models import Batch, Status

CHUNK = 500
_STATE = (
    *("collection_id", "key", "record_id", "brought", "brief", "digest"),
    *("owned", "shared", "data", "last_batch_id", "gathered"),
)


def _state(member: Membership) -> bulk.Row:
    state = attrgetter(*_STATE)(member)
    return tuple(bytes(each) if isinstance(each, memoryview) else each for each in state)


class Journal:
    """For one chunk, in the transaction that writes it to the catalogue."""

    def __init__(self, batch: Batch, collection: Collection) -> None:
        self._batch, self._collection = batch, collection
        self._now: dict[str, Member | None] = {}
        self._entries: list[bulk.Row] = []
        self._seen: list[int] = []

    def seen(self, member: Member) -> None:
        self._seen.append(member.pk)

    def change(self, position: int, before: Member | None, after: Member | None) -> None:
        """They differ in key when the vendor has renumbered the title."""
        if before and (after is None or after.key != before.key):
            self._set(position, before.key, before, None)
            before = None
        if after:
            self._set(position, after.key, before, after)

    def _set(self, position: int, key: str, before: Member | None, after: Member | None) -> None:
        before = self._now.get(key, before)
        if before:
            self._entries.append((*_state(before), self._batch.pk, position, True))
        elif after:
            blank = (*_state(after)[:6], "", "", b"", 0, False)
            self._entries.append((*blank, self._batch.pk, position, False))
        self._now[key] = after

    def save(self) -> None:
        members = self._collection.members
        newer = members.filter(pk__in=self._seen, last_batch_id__lt=self._batch.pk)
        newer.update(last_batch_id=self._batch.pk)
        members.filter(key__in=list(self._now)).delete()
        bulk.insert(Member, _STATE, [_state(each) for each in self._now.values() if each])
        bulk.insert(MemberChange, (*_STATE, "batch_id", "position", "existed"), self._entries)


def undo(batch: Batch, positions: Several[int] | None) -> list[int]:
    """Returns the positions whose members a later batch has changed or counts on."""
    entries = MemberChange.objects.filter(batch_id=batch.pk).order_by("-id")
    if positions is None:
        standing = set(batch.changes.values_list("position", flat=True))
        ids = [
            pk for pk, position in entries.values_list("id", "position") if position not in standing
        ]
    else:
        ids = list(entries.filter(position__in=positions).values_list("id", flat=True))
    blocked: set[int] = set()
    for start in range(0, len(ids), CHUNK):
        blocked |= _undo_chunk(batch, list(entries.filter(pk__in=ids[start : start + CHUNK])))
    return sorted(blocked)


def _undo_chunk(batch: Batch, entries: list[MemberChange]) -> set[int]:
    collection, keys = entries[0].collection, {entry.key for entry in entries}
    others = collection.changes.filter(key__in=keys).exclude(batch_id=batch.pk).order_by("id")
    latest = dict(others.values_list("key", "id"))
    later = collection.batches.filter(pk__gt=batch.pk).values("id")
    relying = Reliance.objects.filter(
        record_id__in={e.record_id for e in entries}, batch_id__in=later
    )
    relied_on = set(relying.values_list("record_id", flat=True))
    blocked = {
        entry.position
        for entry in entries
        if latest.get(entry.key, 0) > entry.pk
        or (not entry.existed and entry.record_id in relied_on)
    }
    free = [entry for entry in entries if entry.position not in blocked]
    oldest = {entry.key: entry for entry in free}
    collection.members.filter(key__in=list(oldest)).delete()
    bulk.insert(Member, _STATE, [_state(entry) for entry in oldest.values() if entry.existed])
    bulk.delete(MemberChange, [entry.pk for entry in free])
    # A withdrawal that found no link to remove left no version by which undo would find its row.
    idle = batch.records.filter(position__in=[e.position for e in free], status=Status.WITHDRAWN)
    idle.update(status="", record_id=None, conflict=False)
    return blocked
