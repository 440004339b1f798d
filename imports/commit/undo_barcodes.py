"""Which removed records cannot come back, because another record has since taken a barcode."""

from collections.abc import Sequence

from catalog.indexing.kinds import shorten
from catalog.models import Index, Key, RecordVersion
from records.items.fields import barcodes
from records.record import Record


def barcodes_taken(versions: Sequence[RecordVersion], *, whole_batch: bool) -> dict[int, int]:
    """By the id of each such removal, the record that has taken one.

    A barcode that was on two records all along is not in the way, and nor is one that undoing the
    `whole_batch` frees.
    """
    removals: dict[str, list[RecordVersion]] = {}
    for version in versions:
        for key in _barcodes(version.before) if version.digest is None else ():
            removals.setdefault(key, []).append(version)
    if not removals:
        return {}
    index = Index.objects.get(name="barcode", record_type="biblio")
    keys = Key.objects.filter(index_id=index.pk, value__in=removals)
    held = list(keys.values_list("value", "record_id"))
    histories: dict[int, list[RecordVersion]] = {record_id: [] for _key, record_id in held}
    for step in RecordVersion.objects.filter(record_id__in=histories, id__gt=versions[-1].pk):
        histories[step.record_id].append(step)
    taken = {}
    for key, holder, removal in ((k, n, each) for k, n in held for each in removals[k]):
        later = [step for step in histories[holder] if step.pk > removal.pk]
        first = min(later, key=lambda step: step.pk, default=None)
        if not first or holder == removal.record_id or key in _barcodes(first.before):
            continue
        if not (whole_batch and all(step.batch_id == removal.batch_id for step in later)):
            taken[removal.pk] = holder
    return taken


def _barcodes(packed: bytes | memoryview | None) -> list[str]:
    return list(map(shorten, barcodes(Record.unpack(packed)))) if packed else []
