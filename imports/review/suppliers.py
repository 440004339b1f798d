"""Which vendors' collections supplied the fields of a catalogue record."""

from collections.abc import Callable, Mapping

from core.registry import Registry
from records.record import Field, Record

SUPPLIERS: Registry[Callable[[int, Record], Mapping[Field, str]]] = Registry()


def suppliers_of(record_id: int, record: Record) -> dict[Field, str]:
    """The names of those who gave each field. Empty if the record is in no collection."""
    found = (each(record_id, record) for each in SUPPLIERS.values())
    return {field: names for some in found for field, names in some.items()}
