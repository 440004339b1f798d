"""The one way to change the catalogue: record, version and index entries in one transaction."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from django.db import transaction
from django.db.models import Max
from django.utils import timezone

from catalog import bulk
from catalog.models import CatalogRecord, Index, Key, Ledger, RecordVersion, digest
from records.record import Record
from records.summary import summarise

KEY_COLUMNS = ("index_id", "value", "record_id")
DERIVED_COLUMNS = ("record_type", "flavour", "control_number", "title", "author", "year")
_RECORD_COLUMNS = (*DERIVED_COLUMNS, "digest", "changed_at", "data")
_VERSION_COLUMNS = (
    *("record_id", "action", "digest", "before", "position"),
    *("at", "person", "note", "batch_id", "revertible"),
)


@dataclass(frozen=True, slots=True)
class Change:
    """Make `record_id` hold `record`. No id adds a record, and no record removes one."""

    record: Record | None
    record_id: int | None = None
    position: int | None = None


@dataclass(frozen=True, slots=True)
class Cause:
    """Who made a change and why. `revertible` changes are what reverting the batch takes back."""

    person: str = ""
    note: str = ""
    batch_id: int | None = None
    revertible: bool = False


def clock() -> int:
    """A number that grows with every change to the catalogue."""
    return int(RecordVersion.objects.aggregate(last=Max("id"))["last"] or 0)


def derived(record: Record) -> tuple[str, ...]:
    """The values of DERIVED_COLUMNS."""
    summary = summarise(record)
    shown = (record.control_number, summary.title, summary.author, summary.year)
    return (record.record_type.value, record.flavour.value, *map(storable, shown))


def storable(text: str) -> str:
    """PostgreSQL text cannot hold a NUL. The record itself is stored as bytes and keeps it."""
    return text.replace("\0", "")


@transaction.atomic
def write(changes: Sequence[Change], cause: Cause) -> list[int]:
    """Apply the changes in order, and return the record number of each."""
    ledger = Ledger.lock()
    named = {change.record_id for change in changes if change.record_id is not None}
    rows = CatalogRecord.objects.filter(pk__in=named).values_list("id", "data")
    was = {record_id: Record.unpack(data) for record_id, data in rows}
    now: dict[int, Record | None] = dict(was)
    at = bulk.moment(timezone.now())
    why = (at, cause.person, cause.note, cause.batch_id, cause.revertible)

    ids: list[int] = []
    versions: list[bulk.Row] = []
    for change in changes:
        record_id = change.record_id or ledger.last_record_id + 1
        ledger.last_record_id = max(ledger.last_record_id, record_id)
        ids.append(record_id)
        before, after = now.get(record_id), change.record
        if before != after:
            now[record_id] = after
            versions.append((record_id, *_version(before, after), change.position, *why))

    changed = {key: record for key, record in now.items() if record != was.get(key)}
    _store_records(was, changed, at)
    _store_keys(was, changed)
    bulk.insert(RecordVersion, _VERSION_COLUMNS, versions)
    ledger.save()
    return ids


def _version(before: Record | None, after: Record | None) -> bulk.Row:
    if after is None:
        action = RecordVersion.Action.REMOVED
    else:
        action = RecordVersion.Action.REPLACED if before else RecordVersion.Action.ADDED
    return (action.value, after and digest(after.pack()), before and before.pack())


def _store_records(was: dict[int, Record], changed: dict[int, Record | None], at: object) -> None:
    added: list[bulk.Row] = []
    replaced: list[bulk.Row] = []
    removed: list[bulk.Row] = []
    for record_id, record in changed.items():
        if record is None:
            removed.append((record_id,))
            continue
        data = record.pack()
        row = (*derived(record), digest(data), at, data, record_id)
        if record_id in was:
            replaced.append(row)
        else:
            added.append((*row, False))
    bulk.delete(CatalogRecord, ["id"], removed)
    bulk.update(CatalogRecord, _RECORD_COLUMNS, replaced)
    bulk.insert(CatalogRecord, [*_RECORD_COLUMNS, "id", "locked"], added)


def _store_keys(was: dict[int, Record], changed: dict[int, Record | None]) -> None:
    """Old keys are worked out again from the old text, which spares the table a second index."""
    indexes = Index.objects.all()
    definitions = indexes.definitions()
    # A rebuild adds the records beyond its place when it gets there.
    unbuilt = {index.pk: index.built_up_to for index in indexes if index.built_up_to is not None}
    gone: list[bulk.Row] = []
    fresh: list[bulk.Row] = []
    for record_id, record in changed.items():
        old = definitions.entries(was[record_id]) if record_id in was else set()
        new = definitions.entries(record) if record else set()
        gone += [(index_id, key, record_id) for index_id, key in old - new]
        fresh += [(index_id, key, record_id) for index_id, key in new - old]
    if unbuilt:
        fresh = [row for row in fresh if row[2] <= unbuilt.get(row[0], row[2])]
    bulk.delete(Key, KEY_COLUMNS, sorted(gone))
    bulk.insert(Key, KEY_COLUMNS, sorted(fresh))
