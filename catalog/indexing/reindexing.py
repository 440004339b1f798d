"""Rebuilding indexes, a chunk at a time, so that a rebuild can stop anywhere and go on."""

from collections.abc import Callable, Iterable

from django.db import transaction
from django.db.models import F, Min

from catalog.indexing import keys, words
from catalog.indexing.definitions import EVERYWHERE
from catalog.indexing.deriving import listing
from catalog.models import CatalogRecord, Index, Key, Ledger, SortKey
from core.db import bulk, write_lock
from records.filing import Filing
from records.record import Record

CHUNK = 1000


@transaction.atomic
def invalidate(index_ids: Iterable[int]) -> None:
    """Have these indexes rebuilt from the start."""
    Ledger.lock()
    Index.objects.filter(pk__in=index_ids).update(built_up_to=0, revision=F("revision") + 1)


def pending() -> bool:
    return Index.objects.filter(built_up_to__isnull=False).exists()


def percent_built(index: Index) -> int:
    """How much of the catalogue the index covers. Only a finished one has 100."""
    if index.built_up_to is None:
        return 100
    done = CatalogRecord.objects.filter(pk__lte=index.built_up_to).count()
    return min(99, 100 * done // CatalogRecord.objects.count()) if done else 0


# Inside a job's checkpoint, a savepoint would make SQLite copy every page that the chunk changes.
@transaction.atomic(savepoint=False)
def step() -> int:
    """Index one chunk for the indexes that are furthest behind. Returns how many records."""
    Ledger.lock()
    place = Index.objects.aggregate(place=Min("built_up_to"))["place"]
    if place is None:
        return 0
    behind = Index.objects.filter(built_up_to=place)
    definitions = behind.definitions()
    if place == 0:
        Key.objects.filter(index_id__in=[index.id for index in definitions]).delete()
    rows = list(
        CatalogRecord.objects.filter(pk__gt=place).order_by("id").values_list("id", "data")[:CHUNK]
    )
    ids = [record_id for record_id, _data in rows]
    records = [Record.unpack(data) for _record_id, data in rows]
    keys.CATALOG_KEYS.add(keys.packed(zip(ids, definitions.entries(records), strict=True)))
    # A record's words are one text, so they are made again for all indexes together.
    texts = dict(zip(ids, Index.objects.definitions().words(records), strict=True))
    words.replace(texts, texts)
    if any(index.name == EVERYWHERE for index in definitions):
        bulk.delete(SortKey, list(texts))
        filed = [(*listing(record)[1], n) for n, record in zip(ids, records, strict=True)]
        bulk.insert(SortKey, (*Filing._fields, "id"), filed)
    behind.update(built_up_to=rows[-1][0] if len(rows) == CHUNK else None)
    return len(rows)


def finish(advance: Callable[[int], object] = lambda records: None) -> None:
    """Bring every index up to date. Any number of processes may do so at once."""
    while pending():
        write_lock.give_way()
        advance(step())
