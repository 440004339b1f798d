"""Two sides' changes to one description, brought together field by field."""

from collections import Counter
from dataclasses import dataclass

from rapidfuzz import fuzz

from records.items.fields import without_items
from records.merging.order import place_for, sole_place
from records.record import Field, Flavour, Record
from records.system.numbering import Numbering
from records.system.substance import description, is_bookkeeping, key

_BY_POSITION = ("006", "007", "008")


@dataclass(frozen=True, slots=True)
class MergedDescription:
    """Where both sides changed a field, `record` has ours, and `disputed` names the tag."""

    record: Record
    disputed: tuple[str, ...]


class _Side:
    """What one side did to the base."""

    def __init__(self, base: list[Field], fields: list[Field]) -> None:
        self.fields = fields
        before, now = Counter(map(key, base)), Counter(map(key, fields))
        self.removed, self.added = before - now, now - before
        self.untouched = list(map(key, base)) == list(map(key, fields))

    def added_as(self, tag: str) -> set[Field]:
        return {field for field in self.added if field.tag == tag}

    @property
    def relinks(self) -> bool:
        """Whether it changed a field that is tied to another script's by a number in $6."""
        return any(field.values("6") for field in self.removed + self.added)


def merge(
    base: Record, ours: Record, theirs: Record, numbering: Numbering | None
) -> MergedDescription:
    """Without items. Dates and numbers are theirs, and so is the order if they changed anything."""
    old = description(base, numbering)
    we, they = (_Side(old, description(each, numbering)) for each in (ours, theirs))
    status = by_position(base.leader[:6], ours.leader[:6], theirs.leader[:6])[0]
    rest, clash = by_position(base.leader[6:], ours.leader[6:], theirs.leader[6:])
    if they.untouched:
        fields, disputed = we.fields, set[str]()
    else:
        fields, disputed = _replayed(old, we, they, theirs)
    fields = _with_bookkeeping(_with_spelling(fields, old, we, they), theirs, numbering)
    disputed.update(["LDR"] if clash else [])
    return MergedDescription(
        Record.of(fields, status + rest, theirs.flavour), tuple(sorted(disputed))
    )


def _replayed(
    old: list[Field], we: _Side, they: _Side, theirs: Record
) -> tuple[list[Field], set[str]]:
    both = {field.tag for field in we.removed & they.removed}
    disputed = {tag for tag in both if we.added_as(tag) != they.added_as(tag)}
    if we.relinks and they.relinks and (we.added, we.removed) != (they.added, they.removed):
        disputed.add("880")
    going, coming = we.removed - they.removed, we.added - they.added
    for field in we.removed & they.removed:
        # Their rewriting of a disputed field gives way to ours.
        if rewritten := they.added_as(field.tag) - we.added_as(field.tag) - set(going):
            going[max(sorted(rewritten), key=lambda each: fuzz.ratio(each.text, field.text))] = 1
    arriving = _taken(we.fields, coming)
    for field in arriving:
        rivals = sole_place(theirs.flavour, theirs.record_type, field.tag).split("|")
        same_kind = theirs.flavour is not Flavour.PICA
        for rival in they.added - we.added:
            if rival.tag in rivals and (same_kind or rival.head == field.head):
                disputed.update((field.tag, rival.tag))
                going[rival] = 1
    for tag in disputed.intersection(_BY_POSITION):
        sides = [[f.text for f in each if f.tag == tag] for each in (old, we.fields, they.fields)]
        if all(len(texts) == 1 for texts in sides):
            text, clash = by_position(*(texts[0] for texts in sides))
            arriving = [Field(tag, text) if f.tag == tag else f for f in arriving]
            disputed.difference_update([] if clash else [tag])
            going |= Counter(they.added_as(tag))
    fields = []
    for field in they.fields:
        if going[key(field)] <= 0:
            fields.append(field)
            continue
        going[key(field)] -= 1
        if successor := next((each for each in arriving if each.tag == field.tag), None):
            arriving.remove(successor)
            fields.append(successor)
    for field in arriving:
        fields.insert(place_for(field.tag, [each.tag for each in fields]), field)
    return fields, disputed


def _taken(fields: list[Field], wanted: Counter[Field]) -> list[Field]:
    left, found = wanted.copy(), []
    for field in fields:
        if left[key(field)] > 0:
            left[key(field)] -= 1
            found.append(field)
    return found


def _with_spelling(fields: list[Field], old: list[Field], we: _Side, they: _Side) -> list[Field]:
    """Fields that differ only in links and spaces are theirs, unless we alone changed those."""
    before, ours, theirs = (_spellings(each) for each in (old, we.fields, they.fields))
    seen: Counter[Field] = Counter()
    spelt = []
    for field in fields:
        place = (key(field), seen[key(field)])
        seen[key(field)] += 1
        if place not in theirs:
            spelt.append(field)
        elif theirs[place] == before.get(place):
            spelt.append(ours.get(place, field))
        else:
            spelt.append(theirs[place])
    return spelt


def _spellings(fields: list[Field]) -> dict[tuple[Field, int], Field]:
    seen: Counter[Field] = Counter()
    found = {}
    for field in fields:
        found[key(field), seen[key(field)]] = field
        seen[key(field)] += 1
    return found


def _with_bookkeeping(
    fields: list[Field], theirs: Record, numbering: Numbering | None
) -> list[Field]:
    if fields == description(theirs, numbering):
        return without_items(theirs).fields
    fields = list(fields)
    for field in without_items(theirs).fields:
        if is_bookkeeping(field, numbering):
            fields.insert(place_for(field.tag, [each.tag for each in fields]), field)
    return fields


def by_position(base: str, ours: str, theirs: str) -> tuple[str, bool]:
    """The text with both sides' changes, and whether they changed one position differently."""
    if not len(base) == len(ours) == len(theirs):
        return (theirs, False) if ours == base else (ours, theirs not in (base, ours))
    columns = list(zip(base, ours, theirs, strict=True))
    text = "".join(their if our == old else our for old, our, their in columns)
    return text, any(len(set(column)) == 3 for column in columns)
