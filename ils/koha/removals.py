"""What a send would delete in Koha. It deletes only what a person has confirmed, key by key."""

from collections.abc import Container, Iterable
from dataclasses import dataclass
from hashlib import sha256

from ils.koha import items
from ils.waiting.differences import Difference, differences
from imports.models import Batch
from records.items.fields import item_number
from records.messages import Message, plural_message
from records.record import Field, RecordType
from records.summary import summarise

RECORD, ITEM, MERGE = "record", "item", "merge"


@dataclass(frozen=True, slots=True)
class Removal:
    keys: tuple[str, ...]
    kind: str
    record_id: int
    record_type: str
    number: str
    title: str
    what: str


def waiting(batch: Batch | None = None) -> list[Removal]:
    return [removal for difference in differences(batch) for removal in removals_in(difference)]


def keys_of(removals: Iterable[Removal]) -> list[str]:
    return [key for each in removals for key in each.keys]


def fingerprint(removals: Iterable[Removal]) -> str:
    return sha256("\n".join(sorted(keys_of(removals))).encode()).hexdigest()[:32]


def removals_in(difference: Difference) -> list[Removal]:
    if not difference.number:
        return []
    if difference.is_removed:
        kind = MERGE if difference.merged_into else RECORD
        found = [(_record_keys(difference), kind, record_wording(difference))]
    else:
        numbered = filter(item_number, difference.removed_items)
        found = [((item_key(item),), ITEM, item_wording(item)) for item in numbered]
    place = (difference.record_id, difference.record_type.value, difference.number)
    return [Removal(keys, kind, *place, title_of(difference), what) for keys, kind, what in found]


def is_confirmed(difference: Difference, confirmed: Container[str]) -> bool:
    """For a removed record. Its items count one by one, as a send may be cut off among them."""
    return all(key in confirmed for key in _record_keys(difference))


def _record_keys(difference: Difference) -> tuple[str, ...]:
    own = f"{difference.record_type} {difference.number} >{difference.merged_into}"
    return (own, *map(item_key, difference.removed_items))


def item_key(item: Field) -> str:
    return f"item {item_number(item)}"


def record_wording(difference: Difference) -> str:
    if difference.merged_into:
        return Message("Merge into record %(number)s", number=difference.merged_into)
    if difference.record_type is RecordType.AUTHORITY:
        return Message("Delete the authority record")
    if count := len(difference.removed_items):
        return plural_message(
            "Delete the record and its %(count)d item",
            "Delete the record and its %(count)d items",
            count=count,
        )
    return Message("Delete the record")


def item_wording(item: Field) -> str:
    return Message("Delete item %(item)s", item=items.name_of(item))


def title_of(difference: Difference) -> str:
    record = difference.ours or difference.theirs
    return summarise(record).title.replace("\0", "") if record else ""
