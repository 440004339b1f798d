"""What Koha's own rules made of a record and its items, beyond dates and numbers."""

from collections.abc import Iterator

from ils.refresh.arrival import Arrival
from records.diff import align
from records.items.fields import NUMBER, item_number, items_of
from records.record import Field, Record
from records.system import substance
from records.system.numbering import Numbering


def alterations(
    described: Record | None, arrival: Arrival, numbering: Numbering | None
) -> Iterator[list[str]]:
    """Each is a tag, what was sent and what was stored."""
    stored = arrival.record
    if stored is None:
        return
    if described:
        sides = (
            each.with_fields(substance.description(each, numbering)) for each in (described, stored)
        )
        for ours, theirs in align(*sides):
            if ours != theirs and (either := ours or theirs):
                yield [either.tag, _shown(ours), _shown(theirs)]
    for item in items_of(stored):
        if sent := arrival.accepted_items.get(item_number(item)):
            kept = {(code, value.strip()) for code, value in item.subfields}
            lost = {c for c, v in sent.subfields if v.strip() and (c, v.strip()) not in kept}
            if lost := lost - {NUMBER}:
                yield [item.tag, _shown(sent, lost), _shown(item, lost)]


def _shown(field: Field | None, codes: set[str] | None = None) -> str:
    if field is None:
        return ""
    parts = (f"${code} {value}" for code, value in field.subfields if not codes or code in codes)
    head = "" if codes else field.head.replace(" ", "#")
    text = field.text if field.is_control else " ".join([head, *parts]).strip()
    return text.replace("\0", "")
