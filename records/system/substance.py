"""What a description says, apart from what a library system changes whenever it saves one."""

import re
from collections import Counter

from rapidfuzz import fuzz

from records.folding import fold
from records.identifiers import isbn
from records.items.fields import without_items
from records.record import SUBFIELD_MARK, Field, Flavour, Record
from records.summary import summarise
from records.system.marks import is_mark
from records.system.numbering import Numbering

_DATES = ("005", "001B")
_LINK = "9"
_ISBN = {Flavour.MARC21: ("020", "a"), Flavour.UNIMARC: ("010", "a"), Flavour.PICA: ("004A", "0A")}
_ALIKE = 60
# A link, or a subfield that is empty or has space at either end. The mark itself counts as space.
_UNTIDY = re.compile(r"\x1f(?:9|.?(?:\s|\Z))|\s(?:\x1f|\Z)", re.DOTALL)


def key(field: Field) -> Field:
    """The field without stray spaces, empty subfields or a link to an authority record."""
    if field.is_control:
        return Field(field.tag, field.text.rstrip())
    if not _UNTIDY.search(field.text, max(field.text.find(SUBFIELD_MARK), 0)):
        return field
    links = _LINK if len(field.tag) == 3 else ""
    parts = ((code, value.strip()) for code, value in field.subfields if code != links)
    return Field.of(field.tag, field.head, (part for part in parts if part[1]))


def is_bookkeeping(field: Field, numbering: Numbering | None) -> bool:
    if field.tag in _DATES or is_mark(field) or (numbering and numbering.owns(field)):
        return True
    return not field.is_control and not key(field).subfields


def description(record: Record, numbering: Numbering | None) -> list[Field]:
    fields = without_items(record).fields
    return [field for field in fields if not is_bookkeeping(field, numbering)]


def keys(record: Record, numbering: Numbering | None) -> list[Field]:
    """The leader and then each field's key, in order."""
    # Position 5 is the record's status, which a system sets as it sees fit.
    leader = record.leader[6:9] + record.leader[17:20]
    fields = list(map(key, description(record, numbering)))
    return fields if record.flavour is Flavour.PICA else [Field("LDR", leader), *fields]


def differences(one: Record, other: Record, numbering: Numbering | None) -> list[Field]:
    """The keys that only one of the two has."""
    first, second = Counter(keys(one, numbering)), Counter(keys(other, numbering))
    return list(((first - second) + (second - first)).elements())


def other_work(one: Record, other: Record) -> str:
    """The tag of the title or heading, if that has changed past recognition, and the ISBN too."""
    titles = [fold(summarise(each).title) for each in (one, other)]
    isbns = [{isbn(n) for n in each.values(*_ISBN[each.flavour])} - {""} for each in (one, other)]
    if isbns[0] & isbns[1] or not all(titles) or fuzz.token_set_ratio(*titles) >= _ALIKE:
        return ""
    named = (f.tag for f in one.fields if titles[0][:12] in fold(" ".join(f.values(""))))
    return next(named, "LDR")
