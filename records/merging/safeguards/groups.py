"""Fields that share a number in $8 are a group, such as a heading and the 883 on who made it.

The number means nothing outside its own record, so two records' groups must not run together.
"""

import re
from itertools import count

from records.merging.draft import Draft
from records.merging.linkage import GROUP, PROVENANCE, groups_of
from records.merging.order import lines_of, place_for
from records.record import SUBFIELD_MARK, Field, Flavour, Record

_HOLDINGS = re.compile(f"{SUBFIELD_MARK}8 *([1-9][0-9]{{0,8}})(?=[. {SUBFIELD_MARK}]|$)")
# The basic unit, supplements and indexes are each numbered by themselves.
_UNITS = (("853", "863", "866", "876"), ("854", "864", "867", "877"), ("855", "865", "868", "878"))


def keep_groups_apart(draft: Draft, lines: list[str]) -> list[str]:
    """A field that only we have keeps its number and its 883. An arriving group takes another."""
    if draft.flavour is not Flavour.MARC21 or SUBFIELD_MARK + "8" not in draft.existing.text:
        return lines
    sent, old = lines_of(draft.incoming), set(draft.old)
    shared = {pair.existing.line for pair in draft.pairs if pair.incoming}
    shared.update(set(draft.new) - draft.retained, sent)
    fields = [line for line in lines if not line.startswith(PROVENANCE)]
    ours = groups_of(line for line in fields if line in old and line not in shared)
    if not ours:
        return lines
    taken = groups_of([*lines, *sent]) - groups_of(n for n in lines if n in old and n not in sent)
    free = (number for number in count(1) if number not in ours | taken)
    moved = {number: next(free) for number in sorted(ours & groups_of(sent))}

    def arrived(line: str) -> str:
        return GROUP.sub(lambda at: f"{SUBFIELD_MARK}8{moved.get(int(at[1]), at[1])}{at[2]}", line)

    result = [line if line in old and line not in shared else arrived(line) for line in fields]
    live = groups_of(result)
    notes = [line for line in draft.old if line[:3] == PROVENANCE and groups_of([line]) & ours]
    for line in (each for each in lines if each.startswith(PROVENANCE)):
        note = arrived(line) if line in sent else line
        if note not in notes and (note == line in old or groups_of([note]) <= live):
            notes.append(note)
    if result == fields and sorted(fields + notes) == sorted(lines):
        return lines
    at = place_for(PROVENANCE, [line[:3] for line in result])
    return [*result[:at], *sorted(notes, key=lambda n: sorted(groups_of([n]))), *result[at:]]


def with_holdings_apart(record: Record, keeper: Record) -> Record:
    """Renumber each set of captions and holdings that would run into one of the keeper's."""
    if record.flavour is not Flavour.MARC21:
        return record
    changed: dict[Field, Field] = {}
    for tags in _UNITS:
        held, arriving = _sets(keeper, tags), _sets(record, tags)
        for own, fields in arriving.items():
            free = next(n for n in count(1) if n not in held and n not in arriving)
            for number in (own, *held, free):
                mark = f"{SUBFIELD_MARK}8{number}"
                moved = [Field(tag, _HOLDINGS.sub(mark, text, count=1)) for tag, text in fields]
                if number not in held or _agree(held[number], moved):
                    break
            held.setdefault(number, []).extend(moved)
            changed.update(zip(fields, moved, strict=True))
    return record.with_fields(changed.get(field, field) for field in record.fields)


def _sets(record: Record, tags: tuple[str, ...]) -> dict[int, list[Field]]:
    sets: dict[int, list[Field]] = {}
    for field in record.fields:
        if field.tag in tags and (found := _HOLDINGS.search(field.text)):
            sets.setdefault(int(found[1]), []).append(field)
    return sets


def _agree(held: list[Field], arriving: list[Field]) -> bool:
    """Whether the sets share a field, and have no different ones under one tag and $8."""
    places = {(field.tag, *field.values("8")) for field in held}
    new = [field for field in arriving if field not in held]
    return new != arriving and places.isdisjoint((f.tag, *f.values("8")) for f in new)
