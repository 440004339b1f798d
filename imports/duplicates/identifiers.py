"""The number by which a duplicate is named to the library system."""

from catalog.models import LibrarySystem
from records.record import Flavour, Record, RecordType


def system_number(record: Record, system: LibrarySystem) -> str:
    """The number by which the library system knows the record."""
    if system.name != "koha":
        return system.number_in(record)
    if (record.flavour, record.record_type) == (Flavour.MARC21, RecordType.BIBLIO):
        return record.first("999", "c")
    return record.control_number
