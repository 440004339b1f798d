"""What waits, counted by part and by kind of record."""

from collections import Counter
from dataclasses import dataclass

from django.db.models import Exists, OuterRef

from catalog.models import LibrarySystem, Origin, RecordVersion
from ils.models import Part, SentVersion
from ils.waiting import advice
from ils.waiting.differences import Difference, differences, waiting_links
from ils.waiting.parts import parts_of
from imports.models import Batch
from records.record import Flavour, RecordType


@dataclass(frozen=True, slots=True)
class Share:
    """One file's worth. `downloaded` of its records are in a download that nobody has marked."""

    part: Part
    record_type: RecordType
    flavour: Flavour
    records: int
    items: int
    downloaded: int
    settings: list[str]


@dataclass(frozen=True, slots=True)
class Summary:
    total: int
    put_back: int
    awaiting_number: int
    shares: list[Share]


def summarise_waiting(batch: Batch | None = None) -> Summary:
    records: Counter[tuple[Part, RecordType, Flavour]] = Counter()
    items, downloaded = records.copy(), records.copy()
    unmarked = SentVersion.objects.filter(download__isnull=False, download__loaded_at=None)
    out = set(unmarked.values_list("record_id", "download__part"))
    total = stuck = 0
    for each in differences(batch):
        total += 1
        parts, record = parts_of(each), each.ours or each.theirs
        stuck += not parts
        for part in parts:
            if part is Part.ALL or (part is Part.MERGES and not each.is_removed):
                continue
            key = (part, each.record_type, record.flavour if record else Flavour.MARC21)
            records[key] += 1
            items[key] += _items(each, part)
            whole = not part.is_list and (each.record_id, Part.ALL) in out
            downloaded[key] += whole or (each.record_id, part) in out
    system, order = LibrarySystem.current(), list(Part)
    keys = sorted(records, key=lambda key: (key[1] != RecordType.AUTHORITY, order.index(key[0])))
    shares = [
        Share(*key, records[key], items[key], downloaded[key], advice.settings(system, *key))
        for key in keys
    ]
    return Summary(total, _put_back(batch), stuck, shares)


def _items(difference: Difference, part: Part) -> int:
    if part is Part.UPDATED_ITEMS:
        return len(difference.updated_items)
    if part is Part.REMOVED_ITEMS:
        return len(difference.removed_items)
    return len(difference.new_items) if part in (Part.NEW, Part.NEW_ITEMS, Part.UNNUMBERED) else 0


def _put_back(batch: Batch | None) -> int:
    """Those whose last change here was an undo."""
    local = RecordVersion.objects.filter(system_before=None)
    later = local.filter(record_id=OuterRef("record_id"), id__gt=OuterRef("id"))
    undone = local.filter(origin=Origin.UNDO, record_id=OuterRef("id"))
    return waiting_links(batch).filter(Exists(undone.exclude(Exists(later)))).count()
