"""Finding the catalogue record that a withdrawal means, by the sender's own number."""

from collections.abc import Sequence
from dataclasses import replace

from catalog.models import Index
from matching.engine import Engine
from matching.engine.evidence import Evidence
from matching.rules.rule import Matchpoint, Rule
from records.record import Record, RecordType

_NUMBERED, _OTHER = "qualified-control-number", "other-control-number"
_WITH_SOURCE = (
    Matchpoint(_NUMBERED, 1000),
    Matchpoint(_OTHER, 1000),
    Matchpoint(_OTHER, 1000, keys_from=_NUMBERED),
)
# Two senders may use the same 001, so this is a last resort, and never sure.
_BARE = (
    Matchpoint("control-number", 1000),
    Matchpoint(_OTHER, 1000, keys_from="control-number"),
    Matchpoint("control-number", 1000, keys_from=_OTHER),
)


def find(records: Sequence[Record], record_type: RecordType) -> list[Evidence]:
    sourced, bare = (_match(points, records, record_type) for points in (_WITH_SOURCE, _BARE))
    return [
        first
        if first.matches or record.control("003")
        else replace(last, borderline=bool(last.matches))
        for record, first, last in zip(records, sourced, bare, strict=True)
    ]


def _match(
    points: Sequence[Matchpoint], records: Sequence[Record], record_type: RecordType
) -> list[Evidence]:
    """An index that the library has deleted is done without."""
    indexes = Index.objects.definitions()
    known = {name for each in indexes.of_type(record_type) for name in (each.name, *each.aliases)}
    usable = tuple(each for each in points if {each.index, each.keys_from or each.index} <= known)
    return Engine(Rule(record_type=record_type, matchpoints=usable), indexes).match(records)
