"""Finding versions of records by their digests."""

from collections.abc import Iterable

from catalog.models import CatalogRecord, RecordVersion
from records.record import Record, digest

Wanted = tuple[int, int]
"""A record's id and a digest."""


def texts(wanted: Iterable[Wanted]) -> dict[Wanted, Record]:
    """Those that are, or once were, in the catalogue."""
    missing = {each for each in wanted if each[1]}
    found: dict[Wanted, Record] = {}
    current = CatalogRecord.objects.filter(pk__in={record_id for record_id, _digest in missing})
    earlier = RecordVersion.objects.filter(before__isnull=False)
    for record_id, now, data in current.values_list("id", "digest", "data"):
        if (record_id, now) in missing:
            found[record_id, now] = Record.unpack(data)
    missing -= found.keys()
    rows = earlier.filter(record_id__in={record_id for record_id, _digest in missing})
    for record_id, before in rows.values_list("record_id", "before").iterator():
        if before and (place := (record_id, digest(before))) in missing:
            found[place] = Record.unpack(before)
    return found
