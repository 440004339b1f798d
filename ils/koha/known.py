"""What Koha was last seen to hold."""

from array import array
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from catalog.models import SystemRecord
from catalog.system.versions import texts
from records.items.fields import item_number, items_of
from records.record import Record, RecordType

CHUNK = 2000
# Koha's numbers are 32-bit, so an item's and its record's fit one integer that sorts by the item.
_SPAN = 2**32


@dataclass(frozen=True, slots=True)
class Shelves:
    """Every item's number, in order, and beside it that of its record."""

    items: Sequence[int]
    biblios: Sequence[int]


def is_number(text: str) -> bool:
    return text.isascii() and text.isdigit() and len(text) < 11 and 0 < int(text) < _SPAN


def versions(record_type: str, wanted: Collection[int]) -> dict[int, Record]:
    links = SystemRecord.objects.filter(record_type=record_type, number__in=map(str, wanted))
    named = {(pk, digest): n for pk, digest, n in links.values_list("id", "confirmed", "number")}
    return {int(named[place] or 0): record for place, record in texts(named).items()}


def numbers(record_type: str) -> list[int]:
    given = SystemRecord.objects.filter(record_type=record_type).values_list("number", flat=True)
    return sorted(int(each) for each in given.iterator() if each and is_number(each))


def shelves(biblios: Sequence[int]) -> Shelves:
    pairs = array("Q")
    for start in range(0, len(biblios), CHUNK):
        for biblio, record in versions(RecordType.BIBLIO, biblios[start : start + CHUNK]).items():
            found = filter(is_number, map(item_number, items_of(record)))
            pairs.extend(int(item) * _SPAN + biblio for item in found)
    pairs = array("Q", sorted(pairs))
    return Shelves(array("L", (p // _SPAN for p in pairs)), array("L", (p % _SPAN for p in pairs)))
