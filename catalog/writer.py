"""The one way to change the catalogue: record, version and index entries in one transaction."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from django.db import transaction
from django.db.models import Max
from django.utils import timezone

from catalog.indexing import words
from catalog.indexing.definitions import Indexes
from catalog.indexing.deriving import DERIVED_COLUMNS, Derivation, Deriver, Step, derive, storable
from catalog.indexing.keys import CATALOG_KEYS
from catalog.models import CatalogRecord, Index, Ledger, RecordVersion, SortKey
from catalog.system.bookkeeping import Books, Known
from core.db import bulk
from records.filing import Filing
from records.messages import dump
from records.record import Record

__all__ = ["Additions", "Cause", "Change", "Known", "clock", "storable", "write"]

# The second process derives one piece while the one before is being stored.
PIECE = 125

_RECORD_COLUMNS = (*DERIVED_COLUMNS, "digest", "changed_at", "data")
_VERSION_COLUMNS = (
    *("record_id", "action", "digest", "before", "position", "system_before", "echo"),
    *("at", "person", "note", "batch_id", "revertible"),
)


@dataclass(frozen=True, slots=True)
class Change:
    """Make `record_id` hold `record`. No id adds a record, and no record removes one.

    With `system` the change follows the library system. Without, it waits to go back.
    """

    record: Record | None
    record_id: int | None = None
    position: int | None = None
    system: Known | None = None


@dataclass(frozen=True, slots=True)
class Cause:
    """Who made a change and why. `revertible` changes are what reverting the batch takes back."""

    person: str = ""
    note: str = ""
    batch_id: int | None = None
    revertible: bool = False


@dataclass(frozen=True, slots=True)
class Additions:
    """The derivation of changes that all add a record, made beforehand and numbered from 1."""

    indexes: Indexes
    derivation: Derivation


def clock() -> int:
    """A number that grows with every change to the catalogue."""
    return int(RecordVersion.objects.aggregate(last=Max("id"))["last"] or 0)


def write(
    changes: Sequence[Change],
    cause: Cause,
    *,
    deriver: Deriver | None = None,
    ready: Additions | None = None,
) -> list[int]:
    """Apply the changes in order, and return the record number of each.

    `deriver` and `ready` save a job time. With either, a failure also spoils the caller's
    transaction, because a savepoint would make SQLite copy every page that the chunk changes.
    """
    with transaction.atomic(savepoint=not (deriver or ready)):
        return _write(changes, cause, deriver, ready)


def _write(
    changes: Sequence[Change], cause: Cause, deriver: Deriver | None, ready: Additions | None
) -> list[int]:
    ledger = Ledger.lock()
    base = ledger.last_record_id
    named = {change.record_id for change in changes if change.record_id is not None}
    rows = CatalogRecord.objects.filter(pk__in=named).values_list("id", "data")
    was = {record_id: Record.unpack(data) for record_id, data in rows}
    now: dict[int, Record | None] = dict(was)
    at = bulk.moment(timezone.now())
    why = (at, cause.person, dump(cause.note), cause.batch_id, cause.revertible)

    books = Books(named)
    ids: list[int] = []
    versions: list[bulk.Row] = []
    for change in changes:
        record_id = change.record_id or ledger.last_record_id + 1
        ledger.last_record_id = max(ledger.last_record_id, record_id)
        ids.append(record_id)
        before, after = now.get(record_id), change.record
        known = books.note(record_id, before, after, change.system)
        echo = change.system and change.system.echo
        if before != after:
            now[record_id] = after
            versions.append(
                (record_id, *_version(before, after), change.position, known, echo, *why)
            )
    bulk.insert(RecordVersion, _VERSION_COLUMNS, versions)
    books.save()
    ledger.save()

    steps = [(n, was.get(n), now[n]) for n in sorted(now) if now[n] != was.get(n)]
    indexes = Index.objects.definitions()
    if ready and ready.indexes.fingerprint == indexes.fingerprint:
        _store(steps, ready.derivation, at)
        CATALOG_KEYS.add(ready.derivation.fresh, base, all_new=True)
    else:
        for piece, derivation in _derived(steps, indexes, deriver):
            _store(piece, derivation, at)
            CATALOG_KEYS.remove(derivation.gone)
            CATALOG_KEYS.add(derivation.fresh)
    return ids


def _version(before: Record | None, after: Record | None) -> bulk.Row:
    if after is None:
        action = RecordVersion.Action.REMOVED
    else:
        action = RecordVersion.Action.REPLACED if before else RecordVersion.Action.ADDED
    return (action.value, after and after.digest, before and before.pack())


def _derived(
    steps: list[Step], indexes: Indexes, deriver: Deriver | None
) -> Iterator[tuple[list[Step], Derivation]]:
    if deriver is None or not steps:
        yield steps, derive(indexes, steps)
        return
    pieces = [steps[start : start + PIECE] for start in range(0, len(steps), PIECE)]
    deriver.start(indexes, pieces[0])
    for piece, following in zip(pieces, [*pieces[1:], []], strict=True):
        derivation = deriver.result()
        deriver.start(indexes, following)
        yield piece, derivation


def _store(steps: Sequence[Step], made: Derivation, at: object) -> None:
    """Everything but the keys."""
    remaining = [(record_id, was, now) for record_id, was, now in steps if now]
    ids = [record_id for record_id, _was, _now in remaining]
    added: list[bulk.Row] = []
    replaced: list[bulk.Row] = []
    filings: list[bulk.Row] = []
    for (record_id, was, now), (shown, filed) in zip(remaining, made.listings, strict=True):
        filings.append((*filed, record_id))
        row = (*shown, now.digest, at, now.pack(), record_id)
        if was:
            replaced.append(row)
        else:
            added.append((*row, False))
    bulk.delete(CatalogRecord, [record_id for record_id, _was, now in steps if not now])
    bulk.update(CatalogRecord, _RECORD_COLUMNS, replaced)
    bulk.insert(CatalogRecord, [*_RECORD_COLUMNS, "id", "locked"], added)

    earlier = [record_id for record_id, was, _now in steps if was]
    bulk.delete(SortKey, earlier)
    bulk.insert(SortKey, (*Filing._fields, "id"), filings)
    words.replace(earlier, dict(zip(ids, made.words, strict=True)))
