"""What goes back to the library system after an import."""

from __future__ import annotations

from collections.abc import Iterator

from django.db.models import Min

from catalog.models import RecordVersion
from catalog.streaming import chunks
from imports.intake import uploads
from imports.models import Batch, Status
from records.overlay.items import without_items
from records.overlay.record_numbers import for_library_system
from records.reading import Entry, read
from records.record import Record


def results(batch: Batch) -> Iterator[Record]:
    """The records that the batch added or changed, as the catalogue now holds them.

    They carry only the items that the batch brought, because the system already has the others.
    """
    for chunk in chunks(batch.changed_records()):
        changes = batch.changes.filter(record_id__in=[record_id for record_id, _record in chunk])
        earliest = changes.values("record_id").annotate(first=Min("id")).values("first").order_by()
        before = dict(
            RecordVersion.objects.filter(pk__in=earliest).values_list("record_id", "before")
        )
        for record_id, record in chunk:
            data = before.get(record_id)
            yield _outgoing(batch, record, None if data is None else Record.unpack(data))


def _outgoing(batch: Batch, record: Record, original: Record | None) -> Record:
    if original:
        old_items = set(original.fields) - set(without_items(original).fields)
        record = record.with_fields(field for field in record.fields if field not in old_items)
    return record if batch.from_own_system else for_library_system(record, original)


def not_imported(batch: Batch) -> Iterator[Record]:
    """The readable records that were skipped or still wait, from the file and so unmodified."""
    left = batch.records.filter(status__in=["", Status.IGNORED])
    positions = set(left.values_list("position", flat=True))
    with uploads.reopen(batch) as stream:
        for item in read(stream, format=batch.format or None, encoding=batch.encoding or None):
            if isinstance(item, Entry) and item.position in positions:
                yield item.record


def damaged(batch: Batch) -> Iterator[bytes]:
    """The bytes of the records that could not be read, exactly as they came."""
    rows = batch.records.exclude(problem="").order_by("position")
    for data in rows.values_list("data", flat=True).iterator(100):
        yield bytes(data)
