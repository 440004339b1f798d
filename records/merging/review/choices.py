"""A reviewer's exceptions to an overlay, field by field."""

from collections import Counter
from collections.abc import Collection

from records.merging.holdings import Fields, chosen_levels
from records.merging.linkage import Linked, assemble
from records.merging.order import (
    lines_of,
    place_for,
    rebuilt,
    seat_of,
    sole_place,
    unless_unchanged,
)
from records.pica.levels import Levels
from records.record import Field, Flavour, Record, RecordType


def apply_choices(
    existing: Record | None, result: Record, keep: Collection[Field], drop: Collection[Field]
) -> Record:
    """Put back the fields in `keep` and leave out those in `drop`, each with its 880s.

    A choice that no longer fits the records is ignored.
    """
    if (keep or drop) and result.flavour is Flavour.PICA:
        result = _chosen_by_level(existing, result, keep, drop)
    elif keep or drop:
        result = _chosen(
            lines_of(existing) if existing else [], result, keep, drop, result.record_type
        )
    return unless_unchanged(existing, result) if existing else result


def _chosen_by_level(
    existing: Record | None, result: Record, keep: Collection[Field], drop: Collection[Field]
) -> Record:
    named = {*keep, *drop}

    def choose(old: Fields, new: Fields) -> Fields:
        if named.isdisjoint(old + new):
            return new
        before = [tag + text for tag, text in old]
        return tuple(
            _chosen(before, result.with_fields(new), keep, drop, result.record_type).fields
        )

    return chosen_levels(
        Levels.of(existing) if existing else Levels(), Levels.of(result), choose
    ).record


def _chosen(
    before: list[str],
    result: Record,
    keep: Collection[Field],
    drop: Collection[Field],
    record_type: RecordType,
) -> Record:
    width, flavour = result.tag_width, result.flavour
    ours, merged = Linked(before, flavour), Linked(lines_of(result), flavour)

    def seat(line: str) -> str:
        """Lines with the same seat displace each other."""
        field = Field(line[:width], line[width:])
        sole = sole_place(flavour, record_type, field.tag)
        return seat_of(field, flavour, record_type) if sole else line

    lost, gained = _only_in(ours, merged), _only_in(merged, ours)
    dropped = _named(merged, gained, {tag + text for tag, text in drop} - set(before))
    vacated = {seat(merged.lines[place]) for place in dropped}
    vacated -= {seat(line) for place, line in enumerate(merged.lines) if place not in dropped}
    restored = _named(ours, lost, {tag + text for tag, text in keep})
    restored |= {place for place in lost if seat(before[place]) in vacated}
    claimed = {seat(before[place]) for place in restored}
    dropped |= {place for place in gained if seat(merged.lines[place]) in claimed}

    order = [place for place in range(len(merged.lines)) if place not in dropped]
    for place in sorted(restored):
        lines = [merged.lines[other] if other >= 0 else before[~other] for other in order]
        order.insert(_former_place(before, place, lines, width), ~place)
    return rebuilt(result, assemble(merged, ours, order))


def _only_in(side: Linked, other: Linked) -> list[int]:
    spare = Counter(other.keys())
    places = []
    for place, key in enumerate(side.keys()):
        spare[key] -= 1
        if spare[key] < 0 and place not in side.followers:
            places.append(place)
    return places


def _named(side: Linked, places: list[int], lines: set[str]) -> set[int]:
    return {
        place
        for place in places
        if any(side.lines[part] in lines for part in (place, *side.mates.get(place, ())))
    }


def _former_place(before: list[str], place: int, lines: list[str], width: int) -> int:
    """Beside an old neighbour from the same block of tags, or else by tag."""
    line = before[place]
    for neighbour, step in ((place - 1, 1), (place + 1, 0)):
        if 0 <= neighbour < len(before):
            other = before[neighbour]
            if other[0] == line[0] and other in lines:
                return lines.index(other) + step
    return place_for(line[:width], [other[:width] for other in lines])
