"""The library system's own number for a record, by which it finds what to overlay.

Koha keeps it in 999$c of a MARC 21 bibliographic record, and in 001 of any other. A number from
somebody else's system would overlay an unrelated record there, so it is never passed on.
"""

from records.record import Field, Flavour, Record, RecordType
from records.system.numbering import KOHA_999


def _kohas(record: Record) -> list[Field]:
    in_999 = record.flavour is Flavour.MARC21 and record.record_type is RecordType.BIBLIO
    return KOHA_999.fields(record) if in_999 else []


def without_koha_number(record: Record) -> Record:
    return KOHA_999.with_fields(record, []) if _kohas(record) else record


def with_koha_number(record: Record, source: Record) -> Record:
    """The record with the source's number, if it has none of its own."""
    given = _kohas(source)
    if not given or record.values("999", "c"):
        return record
    return record.with_fields([*record.fields, *given])
