"""What a catalogue record becomes when an incoming record overlays it."""

from __future__ import annotations

from records.record import Record


def overlay(existing: Record, incoming: Record) -> Record:
    """The existing record itself, if nothing but the time of last change would differ."""
    same = _substance(existing) == _substance(incoming)
    return existing if same else incoming


def _substance(record: Record) -> Record:
    return record.with_fields(field for field in record.fields if field.tag != "005")
