"""The one way to change the catalogue: record, version and index entries in one transaction."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from django.db import transaction
from django.db.models import Max
from django.utils import timezone

from catalog.indexing import words
from catalog.indexing.deriving import DERIVED_COLUMNS, Step, storable
from catalog.indexing.keys import CATALOG_KEYS
from catalog.indexing.prepared import Prepared
from catalog.models import CatalogRecord, Index, Ledger, Origin, RecordVersion, SortKey
from catalog.system.bookkeeping import Known, SystemRecordUpdates
from core.db import bulk
from core.db.messages import dump_within
from records.filing import Filing
from records.record import Record

__all__ = ["Cause", "Change", "Known", "Origin", "clock", "prepare", "storable", "write"]

_RECORD_COLUMNS = (*DERIVED_COLUMNS, "digest", "changed_at", "data")
_VERSION_COLUMNS = (
    *("record_id", "action", "digest", "before", "position", "system_before", "echo", "undoes"),
    *("at", "person", "note", "batch_id", "revertible", "origin"),
)


@dataclass(frozen=True, slots=True)
class Change:
    """Make `record_id` hold `record`. No id adds a record, and no record removes one.

    With `system` the change follows the library system. Without, it waits to go back.
    `undoes` is the id of the version that it takes back.
    """

    record: Record | None
    record_id: int | None = None
    position: int | None = None
    system: Known | None = None
    undoes: int | None = None


@dataclass(frozen=True, slots=True)
class Cause:
    """Who made a change and why. `revertible` changes are what reverting the batch takes back."""

    person: str = ""
    note: str = ""
    batch_id: int | None = None
    revertible: bool = False
    origin: Origin = Origin.EDIT


def clock() -> int:
    """A number that grows with every change to the catalogue."""
    return int(RecordVersion.objects.aggregate(last=Max("id"))["last"] or 0)


def prepare(changes: Sequence[Change]) -> Prepared:
    """What `write` will need for these changes. It writes nothing, and takes no lock."""
    final = {each.record_id: each.record for each in changes if each.record_id is not None}
    was = _held(final)
    named = [(n, was.get(n), final[n]) for n in sorted(final) if final[n] != was.get(n)]
    fresh = (each.record for each in changes if each.record_id is None)
    added = [(n, None, record) for n, record in enumerate(fresh, 1) if record]
    return Prepared.of(Index.objects.definitions(), named, added)


def write(
    changes: Sequence[Change],
    cause: Cause,
    *,
    deriver: object = None,
    ready: Prepared | None = None,
) -> list[int]:
    """Apply the changes in order, and return the record number of each.

    With `ready`, a failure also spoils the caller's transaction, because a savepoint would make
    SQLite copy every page that the chunk changes. `deriver` has no effect.
    """
    with transaction.atomic(savepoint=not ready):
        return _write(changes, cause, ready)


def _held(ids: Collection[int]) -> dict[int, Record]:
    rows = CatalogRecord.objects.filter(pk__in=ids).values_list("id", "data", "digest")
    return {record_id: Record.unpack(data, digest) for record_id, data, digest in rows}


def _write(changes: Sequence[Change], cause: Cause, ready: Prepared | None) -> list[int]:
    ledger = Ledger.lock()
    base = ledger.last_record_id
    named = {change.record_id for change in changes if change.record_id is not None}
    was = _held(named)
    now: dict[int, Record | None] = dict(was)
    at = bulk.moment(timezone.now())
    person = dump_within(cause.person, RecordVersion._meta.get_field("person").max_length or 0)
    why = (at, person, cause.note, cause.batch_id, cause.revertible, cause.origin.value)

    system_records = SystemRecordUpdates(named)
    ids: list[int] = []
    versions: list[bulk.Row] = []
    for change in changes:
        record_id = change.record_id or ledger.last_record_id + 1
        ledger.last_record_id = max(ledger.last_record_id, record_id)
        ids.append(record_id)
        before, after = now.get(record_id), change.record
        known = system_records.note(record_id, before, after, change.system)
        echo = change.system and change.system.echo
        if before != after:
            now[record_id] = after
            what = (record_id, *_version(before, after), change.position)
            versions.append((*what, known, echo, change.undoes, *why))
    bulk.insert(RecordVersion, _VERSION_COLUMNS, versions)
    system_records.save()
    ledger.save()

    steps = [(n, was.get(n), now[n]) for n in sorted(now) if now[n] != was.get(n)]
    indexes = Index.objects.definitions()
    old = [step for step in steps if step[0] in named]
    new = [step for step in steps if step[0] not in named]
    from_one: list[Step] = [(n - base, None, record) for n, _nothing, record in new]
    if not (ready and ready.fits(indexes, old, from_one)):
        ready = Prepared.of(indexes, old, from_one)
    _store([*old, *new], ready, at)
    CATALOG_KEYS.remove(ready.named.gone)
    CATALOG_KEYS.add(ready.named.fresh)
    CATALOG_KEYS.add(ready.added.fresh, base, all_new=True)
    return ids


def _version(before: Record | None, after: Record | None) -> bulk.Row:
    if after is None:
        action = RecordVersion.Action.REMOVED
    else:
        action = RecordVersion.Action.REPLACED if before else RecordVersion.Action.ADDED
    return (action.value, after and after.digest, before and before.pack())


def _refile(earlier: Collection[int], filings: Sequence[bulk.Row]) -> None:
    """Few changes move a record in any order, so most rows are left as they are."""
    columns = (*Filing._fields, "id")
    held = set(SortKey.objects.filter(pk__in=earlier).values_list(*columns))
    bulk.delete(SortKey, [row[-1] for row in held.difference(filings)])
    bulk.insert(SortKey, columns, [row for row in filings if row not in held])


def _store(steps: Sequence[Step], made: Prepared, at: object) -> None:
    """Everything but the keys."""
    remaining = [(record_id, was, now) for record_id, was, now in steps if now]
    ids = [record_id for record_id, _was, _now in remaining]
    added: list[bulk.Row] = []
    replaced: list[bulk.Row] = []
    filings: list[bulk.Row] = []
    listings = [*made.named.listings, *made.added.listings]
    for (record_id, was, now), (shown, filed) in zip(remaining, listings, strict=True):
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
    _refile(earlier, filings)
    words.replace(earlier, dict(zip(ids, [*made.named.words, *made.added.words], strict=True)))
