"""Checking that records, their versions and their index entries agree."""

from collections import Counter
from collections.abc import Callable, Iterator

from django.db.models import Count, Max

from catalog.indexing import words
from catalog.indexing.deriving import DERIVED_COLUMNS, listing
from catalog.indexing.indexes import Indexes
from catalog.indexing.keys import CATALOG_KEYS
from catalog.models import CatalogRecord, Index, Key, RecordVersion, SortKey
from catalog.streaming import snapshot
from records.filing import Filing
from records.record import Record, digest

CHUNK = 1000


def faults(advance: Callable[[int], object] = lambda records: None) -> Iterator[str]:
    """A sentence for everything that is wrong. An index being rebuilt is passed over."""
    with snapshot():
        indexes = Index.objects.filter(built_up_to=None).definitions()
        found: Counter[int] = Counter()
        last_id = max(
            CatalogRecord.objects.aggregate(last=Max("id"))["last"] or 0,
            RecordVersion.objects.aggregate(last=Max("record_id"))["last"] or 0,
        )
        for start in range(0, last_id, CHUNK):
            span = (start + 1, start + CHUNK)
            stored = list(CatalogRecord.objects.filter(id__range=span).order_by("id"))
            yield from _version_faults(stored, span)
            yield from _content_faults(stored, indexes, found)
            advance(len(stored))
        if not words.count() == SortKey.objects.count() == CatalogRecord.objects.count():
            yield "The search index and the catalogue do not hold the same records. Run reindex."
        held = dict(Key.objects.values_list("index_id").annotate(Count("value")).order_by())
        for index in indexes:
            if extra := held.get(index.id, 0) - found[index.id]:
                yield f"Index {index.name}: {extra} of its keys belong to no record. Run reindex."


def _version_faults(stored: list[CatalogRecord], span: tuple[int, int]) -> Iterator[str]:
    latest: dict[int, int | None] = {}
    versions = RecordVersion.objects.filter(record_id__range=span).order_by("record_id", "id")
    for record_id, before, after in versions.values_list("record_id", "before", "digest"):
        if (None if before is None else digest(before)) != latest.get(record_id):
            yield f"Record {record_id}: a version does not follow from the one before it."
        latest[record_id] = after
    for row in stored:
        if not digest(row.data) == row.digest == latest.pop(row.pk, None):
            yield f"Record {row.pk}: its text is not that of its latest version."
    for record_id, after in latest.items():
        if after is not None:
            yield f"Record {record_id}: it is missing, though no version removed it."


def _content_faults(
    stored: list[CatalogRecord], indexes: Indexes, found: Counter[int]
) -> Iterator[str]:
    ids = [row.pk for row in stored]
    texts = words.held(ids)
    sorted_by = SortKey.objects.filter(pk__in=ids).values_list("id", *Filing._fields)
    filings = {row[0]: row[1:] for row in sorted_by}
    whole = not Index.objects.filter(built_up_to__isnull=False).exists()
    expected: set[tuple[int, str, int]] = set()
    readable: dict[CatalogRecord, Record] = {}
    for row in stored:
        try:
            readable[row] = Record.unpack(row.data)
        except LookupError, UnicodeDecodeError:
            yield f"Record {row.pk}: its text cannot be read."
    derived = indexes.entries_and_words(list(readable.values()))
    for (row, record), (entries, text) in zip(readable.items(), derived, strict=True):
        shown, filed = listing(record)
        if filings.get(row.pk) != filed:
            yield f"Record {row.pk}: it is filed under the wrong values. Run reindex."
        if whole and texts.get(row.pk) != text:
            yield f"Record {row.pk}: its words in the search index are not its own. Run reindex."
        if shown != tuple(getattr(row, column) for column in DERIVED_COLUMNS):
            yield f"Record {row.pk}: its listed title, author or number is not the record's."
        expected.update((index_id, key, row.pk) for index_id, key in entries)
    present = CATALOG_KEYS.confirm(expected)
    found.update(index_id for index_id, _key, _record_id in present)
    names = {index.id: index.name for index in indexes}
    for index_id, key, record_id in sorted(expected - present):
        yield f"Record {record_id}: “{key}” is missing from index {names[index_id]}. Run reindex."
