"""A record's versions, and the changes a person makes to one record: edit, restore and lock."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass

from django.db import transaction

from catalog.models import CatalogRecord, Ledger, RecordVersion
from catalog.writer import Cause, Change, write
from core.registry import Registry
from records.record import Record, digest

BATCH_FINDERS: Registry[Callable[[Collection[int]], set[int]]] = Registry()
"""Each tells which of some batch ids it still has."""


class ChangedSinceError(Exception):
    """The record is no longer the one that the person was looking at."""


@dataclass(frozen=True, slots=True)
class Version:
    """One change with the record on both sides of it. Versions are numbered from 1.

    `undoes` is the number of the version that this one took back.
    """

    number: int
    change: RecordVersion
    packed_after: bytes | memoryview | None
    undoes: int | None

    @property
    def before(self) -> Record | None:
        return None if self.change.before is None else Record.unpack(self.change.before)

    @property
    def after(self) -> Record | None:
        return None if self.packed_after is None else Record.unpack(self.packed_after)


@dataclass(frozen=True, slots=True)
class History:
    """`stored` is None once the record has been removed. `versions` are newest first."""

    record_id: int
    stored: CatalogRecord | None
    versions: tuple[Version, ...]

    @classmethod
    def of(cls, record_id: int) -> History | None:
        """None if the catalogue has never held this record."""
        stored = CatalogRecord.objects.filter(pk=record_id).first()
        changes = list(RecordVersion.objects.filter(record_id=record_id).order_by("-id"))
        if not (stored or changes):
            return None
        after = stored.data if stored else None
        # A write between the two queries must not lend its version the wrong text.
        now = None if after is None else digest(after)
        del changes[: next((at for at, each in enumerate(changes) if each.digest == now), 0)]
        numbers = {change.pk: number for number, change in enumerate(reversed(changes), 1)}
        versions = []
        for change in changes:
            undoes = numbers.get(change.undoes or 0)
            versions.append(Version(numbers[change.pk], change, after, undoes))
            after = change.before
        return cls(record_id, stored, tuple(versions))

    @property
    def digest(self) -> int | None:
        return self.stored.digest if self.stored else None

    @property
    def current(self) -> Record | None:
        return self.stored.record if self.stored else None

    @property
    def latest(self) -> Record:
        """The record as it is, or as it was when it was removed."""
        return self.current or next(filter(None, (each.before for each in self.versions)))

    def text_with(self, fingerprint: int | None) -> Record | None:
        """The record as it was when it had this digest."""
        return next((v.after for v in self.versions if v.change.digest == fingerprint), None)


@transaction.atomic
def save(record_id: int, record: Record, seen: int | None, cause: Cause) -> bool:
    """Write `record` if the digest is still `seen` (None if removed). False if nothing differs."""
    Ledger.lock()
    now = CatalogRecord.objects.filter(pk=record_id).values_list("digest", flat=True).first()
    if now != seen:
        raise ChangedSinceError
    if now == record.digest:
        return False
    write([Change(record, record_id)], cause)
    return True


@transaction.atomic
def set_lock(record_id: int, locked: bool) -> bool:
    """False if there is no such record. No overlay in progress can land after this returns."""
    Ledger.lock()
    return bool(CatalogRecord.objects.filter(pk=record_id).update(locked=locked))


def surviving_batches(versions: Iterable[Version]) -> set[int]:
    """Versions outlive their batch, and a deleted batch gets no link."""
    named = {each.change.batch_id for each in versions if each.change.batch_id}
    return {number for find in BATCH_FINDERS.values() for number in find(named)}
