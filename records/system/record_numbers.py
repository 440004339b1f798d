"""The library system's own number for a record, by which it finds what to overlay.

Koha keeps it in 999$c of a MARC 21 bibliographic record, and in 001 of any other. A number from
somebody else's system would overlay an unrelated record there, so it is never passed on.
"""

from records.record import Field, Flavour, Record, RecordType


def _in_999(record: Record) -> bool:
    return record.flavour is Flavour.MARC21 and record.record_type is RecordType.BIBLIO


def _is_kohas(field: Field) -> bool:
    """Other systems keep items in 999, with a $c that means something else."""
    codes = {code for code, _value in field.subfields}
    return field.tag == "999" and "c" in codes and codes <= set("abcd")


def without_koha_number(record: Record) -> Record:
    if not record.texts("999") or not _in_999(record):
        return record
    return record.with_fields(field for field in record.fields if not _is_kohas(field))


def with_koha_number(record: Record, source: Record) -> Record:
    """The record with the source's number, if it has none of its own."""
    if not _in_999(record) or not source.texts("999") or record.values("999", "c"):
        return record
    return record.with_fields([*record.fields, *filter(_is_kohas, source.fields)])
