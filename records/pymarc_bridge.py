"""To and from pymarc's records, which the Python API takes and returns."""

import pymarc

from records.encodings import names
from records.formats.assembly import assemble, control_field, data_field
from records.formats.errors import DamageError
from records.formats.iso2709 import file_leader
from records.record import Field, Flavour, Record


def from_pymarc(record: pymarc.Record) -> Record:
    """The same record, repaired as a reader would. Raises ValueError if it is not MARC."""
    leader = str(record.leader)
    encoding = names.UTF8 if record.force_utf8 or leader[9:10] == "a" else names.MARC8
    try:
        fields = [_field(field, encoding) for field in record.fields]
        return assemble(leader, fields, []) if fields else Record.of([], leader)
    except DamageError as damage:
        place = f" ({damage.place})" if damage.place else ""
        raise ValueError(f"Not a usable MARC record{place}: {damage.cause}.") from damage


def to_pymarc(record: Record) -> pymarc.Record:
    if record.flavour is Flavour.PICA:
        raise ValueError("pymarc cannot hold a PICA+ record.")
    result = pymarc.Record(fields=[_pymarc_field(field) for field in record.fields])
    # Set afterwards, because the constructor overwrites the end of a UNIMARC leader.
    result.leader = pymarc.Leader(file_leader(record))
    result.force_utf8 = True
    return result


def _field(field: pymarc.Field, encoding: str) -> Field:
    def text(value: str | bytes | None) -> str:
        # A record read with to_unicode=False holds bytes.
        return names.decode(value, encoding) if isinstance(value, bytes) else value or ""

    if field.control_field:
        return control_field(field.tag, text(field.data), [])
    subfields = [(code, text(value)) for code, value in field.subfields]
    return data_field(field.tag, (field.indicator1, field.indicator2), subfields, [])


def _pymarc_field(field: Field) -> pymarc.Field:
    result = pymarc.Field(field.tag)
    # pymarc goes by the tag alone, and would empty Aleph's FMT or a 009 with subfields.
    result.control_field = field.is_control
    if field.is_control:
        result.data = field.text
    else:
        result.indicators = pymarc.Indicators(*field.head.ljust(2)[:2])
        result.subfields = [pymarc.Subfield(code, value) for code, value in field.subfields]
    return result
