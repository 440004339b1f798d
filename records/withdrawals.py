"""Records by which a sender takes a title back."""

import re

from records.identifiers import control_number
from records.links import address_key, link_key, own_links
from records.record import Field, Flavour, Record, RecordType
from records.roles import address_code

SHORTEST_NUMBER = 3


def is_withdrawal(record: Record) -> bool:
    """A MARC 21 heading that was split or replaced is deleted too."""
    heading = record.flavour is Flavour.MARC21 and record.record_type is RecordType.AUTHORITY
    return record.leader[5:6] in (("d", "s", "x") if heading else ("d",))


def from_oai_identifier(identifier: str) -> Record:
    """A deleted header has only this. Its last part is usually the record's 001."""
    number = re.split("[:/]", identifier)[-1]
    fields = [Field("001", number), Field.of("035", "  ", [("a", identifier)])]
    return Record.of(fields, "00000dam a2200000u  4500")


def without_links_of(existing: Record, withdrawal: Record) -> Record:
    """Without the links that the withdrawal gives or, if it gives none, that hold its number."""
    named = _all_addresses(withdrawal) or _numbered(existing, withdrawal.control_number.strip())
    fields = []
    for field in existing.fields:
        theirs = {part for part, address in _addresses(field).items() if address in named}
        if not theirs:
            fields.append(field)
        elif len(theirs) < len(_addresses(field)):
            kept = (part for part in field.subfields if part not in theirs)
            fields.append(Field.of(field.tag, field.head, kept))
    return existing if fields == existing.fields else existing.with_fields(fields)


def is_senders_alone(existing: Record, withdrawal: Record) -> bool:
    """Whether our record has the sender's number or link, and leads to no second provider."""
    if len({_host(link_key(address)) for address in own_links(existing)}) > 1:
        return False
    shares_number = not _numbers(existing).isdisjoint(_numbers(withdrawal))
    return shares_number or without_links_of(existing, withdrawal) is not existing


def _numbers(record: Record) -> set[str]:
    """The 001 and 035s, each without its agency."""
    given = (record.control_number, *record.values("035", "a"))
    return {control_number(each.rpartition(")")[2]) for each in given if each.strip()}


def _numbered(record: Record, number: str) -> set[str]:
    """None if several hosts have the number, as they have an ISBN: whose is whose is unknown."""
    if len(number) < SHORTEST_NUMBER:
        return set()
    pattern = re.compile(rf"/.*(?<![^\W_]){re.escape(number)}(?![^\W_])")
    found = set(filter(pattern.search, _all_addresses(record)))
    return found if len(set(map(_host, found))) == 1 else set()


def _host(address: str) -> str:
    return re.split("[/?#]", address)[0]


def _all_addresses(record: Record) -> set[str]:
    return {address for field in record.fields for address in _addresses(field).values()}


def _addresses(field: Field) -> dict[tuple[str, str], str]:
    """The subfields that hold a link, each with its address apart from any proxy."""
    code = address_code(field)
    parts = (part for part in field.subfields if part[0] == code) if code else ()
    return {part: address_key(part[1]) for part in parts if part[1].strip()}
