"""What a description says, apart from what a library system changes whenever it saves one."""

from collections import Counter

from records.items.fields import without_items
from records.merging.keys import Strictness, key
from records.record import Field, Flavour, Record
from records.roles import LAST_CHANGE_TAGS
from records.system.marks import is_mark
from records.system.numbering import Numbering


def is_bookkeeping(field: Field, numbering: Numbering | None) -> bool:
    if field.tag in LAST_CHANGE_TAGS or is_mark(field) or (numbering and numbering.owns(field)):
        return True
    return not field.is_control and not key(field, Strictness.SAVED).subfields


def description(record: Record, numbering: Numbering | None) -> list[Field]:
    fields = without_items(record).fields
    return [field for field in fields if not is_bookkeeping(field, numbering)]


def keys(record: Record, numbering: Numbering | None) -> list[Field]:
    """The leader and then each field's key, in order."""
    # Position 5 is the record's status, which a system sets as it sees fit.
    leader = record.leader[6:9] + record.leader[17:20]
    fields = [key(field, Strictness.SAVED) for field in description(record, numbering)]
    return fields if record.flavour is Flavour.PICA else [Field("LDR", leader), *fields]


def differences(one: Record, other: Record, numbering: Numbering | None) -> list[Field]:
    """The keys that only one of the two has."""
    first, second = Counter(keys(one, numbering)), Counter(keys(other, numbering))
    return list(((first - second) + (second - first)).elements())
