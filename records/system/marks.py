"""The 035 by which a record that we added is recognised when it comes back with its number."""

import re

from records.merging.order import insert_field
from records.record import Field, Flavour, Record

AGENCY = "(Dovetail)"


def is_mark(field: Field) -> bool:
    return field.tag == "035" and AGENCY in field.text


def marked(record: Record, token: str, record_id: int) -> Record:
    """`token` tells this installation from others, whose records may reach the same system."""
    if record.flavour is Flavour.PICA:
        return record
    fields = [field for field in record.fields if not is_mark(field)]
    mark = Field.of("035", "  ", [("a", f"{AGENCY}{token}-{record_id}")])
    insert_field(fields, mark)
    return record.with_fields(fields)


def marked_id(record: Record, token: str) -> int | None:
    if AGENCY not in record.text:
        return None
    pattern = re.compile(rf"{re.escape(AGENCY)} ?{re.escape(token)}-([0-9]{{1,18}})")
    found = filter(None, (pattern.fullmatch(each.strip()) for each in record.values("035", "a")))
    return next((int(each[1]) for each in found), None)
