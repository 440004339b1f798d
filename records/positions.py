"""What each position of a leader, a MARC 21 008 or a UNIMARC 100 $a stands for."""

from dataclasses import dataclass

from records import position_names as names
from records.record import Field, Flavour, Record, RecordType
from records.selector import LEADER
from records.translation import gettext


@dataclass(frozen=True, slots=True)
class Position:
    """`place` is written as in the standards: "06" or "07-10". Few codes have a `meaning`."""

    place: str
    name: str
    value: str
    meaning: str


def positions(record: Record, field: Field) -> list[Position]:
    """Empty for a field that has no positions. A field that is too short has empty values."""
    return [_read(each, _coded(field)) for each in _layout(record, field.tag)]


def differing(record: Record, field: Field, other: Field) -> list[Position]:
    """The positions of `field` at which `other` has something else."""
    mine, theirs = _coded(field), _coded(other)
    return [
        _read(each, mine)
        for each in _layout(record, field.tag)
        if mine[each.first : each.last + 1] != theirs[each.first : each.last + 1]
    ]


def _coded(field: Field) -> str:
    return field.text if field.is_control else "".join(field.values("a")[:1])


def _read(slot: names.Slot, text: str) -> Position:
    place = f"{slot.first:02d}" + (f"-{slot.last:02d}" if slot.last > slot.first else "")
    value = text[slot.first : slot.last + 1]
    meaning = slot.codes.get(value) if slot.codes else None
    return Position(place, gettext(slot.name), value, gettext(meaning) if meaning else "")


def _layout(record: Record, tag: str) -> tuple[names.Slot, ...]:
    if tag not in (LEADER, "008", "100") or record.flavour is Flavour.PICA:
        return ()
    authority = record.record_type is RecordType.AUTHORITY
    if record.flavour is Flavour.UNIMARC:
        if tag == LEADER:
            return names.UNIMARC_AUTHORITY_LEADER if authority else names.UNIMARC_LEADER
        if tag == "100":
            return names.UNIMARC_AUTHORITY_100 if authority else names.UNIMARC_100
        return ()
    if tag == LEADER:
        return names.AUTHORITY_LEADER if authority else names.LEADER
    if tag != "008":
        return ()
    if authority:
        return names.AUTHORITY_008
    kind, level = record.leader[6:7], record.leader[7:8]
    continuing = kind == "a" and level in ("b", "i", "s")
    material = names.SERIALS if continuing else names.BY_TYPE.get(kind)
    # Holdings, classification and community records lay out their 008 in other ways.
    return (*names.OPENING_008, *material, *names.CLOSING_008) if material else ()
