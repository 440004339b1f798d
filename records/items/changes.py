"""Telling which of the library system's items are which of ours, and merging their changes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from records.items.fields import NUMBER, barcode_of, item_number, without_number
from records.record import Field, Flavour

Pair = tuple[Field, Field]


@dataclass(frozen=True, slots=True)
class ItemChanges:
    """`updated` holds each item as it was and as it is."""

    new: tuple[Field, ...] = ()
    updated: tuple[Pair, ...] = ()
    removed: tuple[Field, ...] = ()


@dataclass(frozen=True, slots=True)
class MergedItems:
    """They differ only where both sides changed one thing: each then has its own side's."""

    theirs_first: list[Field]
    ours_first: list[Field]
    spared: list[Field]
    """Those that we removed, but that stay because they changed them."""


def pair(old: Sequence[Field], new: Sequence[Field], flavour: Flavour) -> dict[int, int]:
    """For each place in `old`, the place of the same item in `new`, if it is there."""

    def compatible(one: Field, other: Field) -> bool:
        return not (item_number(one) and item_number(other))

    def same_barcode(one: Field, other: Field) -> bool:
        barcode = barcode_of(one, flavour)
        return bool(barcode) and barcode == barcode_of(other, flavour) and compatible(one, other)

    def grown(one: Field, other: Field) -> bool:
        return not item_number(one) and set(one.subfields) <= set(other.subfields)

    numbered = {item_number(item): place for place, item in enumerate(new)}
    found: dict[int, int] = {}
    for place, item in enumerate(old):
        if (number := item_number(item)) and number in numbered:
            found[place] = numbered.pop(number)
    for same in (Field.__eq__, same_barcode, grown):
        _pair_rest(old, new, found, same)
    return found


def _pair_rest(
    old: Sequence[Field],
    new: Sequence[Field],
    found: dict[int, int],
    same: Callable[[Field, Field], bool],
) -> None:
    free = sorted(set(range(len(new))) - set(found.values()))
    # The fullest first, so that a bare item does not take the counterpart of one that says more.
    for place in sorted(set(range(len(old))) - set(found), key=lambda n: (-len(old[n].text), n)):
        mate = next((n for n in free if same(old[place], new[n])), None)
        if mate is not None:
            found[place] = mate
            free.remove(mate)


def changes(theirs: Sequence[Field], ours: Sequence[Field], flavour: Flavour) -> ItemChanges:
    """What the system would have to do to its items to have ours."""
    mates = pair(theirs, ours, flavour)
    return ItemChanges(
        new=tuple(item for place, item in enumerate(ours) if place not in mates.values()),
        updated=tuple(
            (theirs[old], ours[new])
            for old, new in sorted(mates.items())
            if _parts(theirs[old]) != _parts(ours[new])
        ),
        removed=tuple(item for place, item in enumerate(theirs) if place not in mates),
    )


def sent_again(
    old: Sequence[Field], new: Sequence[Field], flavour: Flavour
) -> tuple[list[Field], list[Field]]:
    """Of a vendor's items, those to place, and the changed ones that placing would double.

    Without barcodes, an item that comes as another goes is taken for a new version of it.
    """

    def unlabelled(*both: Field) -> bool:
        return not any(barcode_of(item, flavour) for item in both)

    # A vendor's $9 is no item number of ours.
    before, now = ([without_number(item) for item in side] for side in (old, new))
    mates = pair(before, now, flavour)
    _pair_rest(before, now, mates, lambda one, other: _could_be(one, other, flavour))
    _pair_rest(before, now, mates, unlabelled)
    was = {place: before[earlier] for earlier, place in mates.items()}
    placed: list[Field] = []
    changed: list[Field] = []
    for place, item in enumerate(new):
        if place not in was:
            placed.append(item)
        elif _parts(was[place]) != _parts(now[place]):
            (changed if unlabelled(was[place]) else placed).append(item)
    return placed, changed


def merge(
    base: Sequence[Field],
    ours: Sequence[Field],
    theirs: Sequence[Field],
    flavour: Flavour,
    sent: Sequence[Sequence[Field]] = (),
    accepted: Mapping[str, Field] | None = None,
) -> MergedItems:
    """`sent` are lists of our items that may have reached the system since `base`, newest first.

    `accepted` are those that surely did, by the number that each has there.
    """
    origins = _origins(base, theirs, flavour, sent, accepted or {})
    gone = [base[n] for n in sorted(set(range(len(base))) - set(pair(base, theirs, flavour)))]
    places = sorted(origins)
    mates = pair([*(origins[n] for n in places), *gone], ours, flavour)
    ours_at = {place: mates[n] for n, place in enumerate(places) if n in mates}
    # One that both sides have by its barcode is one item, even if we never sent it.
    spare = [n for n in range(len(ours)) if n not in mates.values()]
    unknown = [n for n in range(len(theirs)) if n not in ours_at]
    labelled = [n for n in spare if barcode_of(ours[n], flavour) or item_number(ours[n])]
    twins = pair([ours[n] for n in labelled], [theirs[n] for n in unknown], flavour)
    for old, new in twins.items():
        ours_at[unknown[new]] = labelled[old]
        own = ours[labelled[old]]
        origins.setdefault(unknown[new], own if item_number(own) else Field(own.tag, "  "))
        spare.remove(labelled[old])
    merged = MergedItems([], [], [])
    for place, item in enumerate(theirs):
        if place in ours_at:
            sides = (origins[place], ours[ours_at[place]], item)
            merged.theirs_first.append(_merged(*sides, ours_first=False))
            merged.ours_first.append(_merged(*sides, ours_first=True))
        elif place not in origins or _edited(origins[place], item, flavour):
            merged.theirs_first.append(item)
            merged.ours_first.append(item)
            merged.spared.extend([item] if place in origins else [])
    for each in (merged.theirs_first, merged.ours_first):
        each.extend(ours[n] for n in spare)
    for place, was in enumerate(gone, len(places)):
        # We changed an item that they have deleted, or moved to another record.
        if place in mates and item_number(was) and _parts(was) != _parts(ours[mates[place]]):
            merged.ours_first.append(ours[mates[place]])
    return merged


def _origins(
    base: Sequence[Field],
    theirs: Sequence[Field],
    flavour: Flavour,
    sent: Sequence[Sequence[Field]],
    accepted: Mapping[str, Field],
) -> dict[int, Field]:
    """For each of their items that we knew of or sent, the version that it began as."""
    found = {new: base[old] for old, new in pair(base, theirs, flavour).items()}
    sure = {
        n: accepted[key] for n, item in enumerate(theirs) if (key := item_number(item)) in accepted
    }
    found |= sure
    for version in sent:
        for old, new in pair(version, theirs, flavour).items():
            numbered = new in found and new not in sure and item_number(version[old])
            if numbered and _distance(version[old], theirs[new]) < _distance(
                found[new], theirs[new]
            ):
                found[new] = version[old]
        known = set(pair(list(found.values()), version, flavour).values())
        waiting = [item for n, item in enumerate(version) if n not in known and item not in base]
        free = [n for n in range(len(theirs)) if n not in found]
        fresh = [theirs[n] for n in free]
        bare = [without_number(item) for item in waiting]
        mates = pair(bare, fresh, flavour)
        # The system may have changed what we sent. Without a barcode, nothing else can tell.
        _pair_rest(bare, fresh, mates, lambda one, other: _could_be(one, other, flavour))
        found |= {free[new]: waiting[old] for old, new in mates.items()}
    return found


def _could_be(sent: Field, held: Field, flavour: Flavour) -> bool:
    """Somebody may have corrected one thing in it, or given it a barcode, but not both."""
    shared = set(sent.subfields) & set(held.subfields)
    changed = len(_contradicted(sent, held, flavour)) + bool(barcode_of(held, flavour))
    alike = 2 * len(shared) > len(set(sent.subfields))
    return not barcode_of(sent, flavour) and alike and changed <= 1


def _edited(origin: Field, item: Field, flavour: Flavour) -> bool:
    """Whether somebody has changed or used it. A system fills in defaults by itself."""
    gained = _parts(item).keys() - _parts(origin).keys()
    # An item with a number had its defaults already.
    by_hand = (
        gained - set(_AUTOMATIC[flavour])
        if item_number(origin)
        else gained & set(_BY_HAND[flavour])
    )
    return bool(by_hand or _contradicted(origin, item, flavour))


def _contradicted(one: Field, other: Field, flavour: Flavour) -> set[str]:
    first, second = _parts(one), _parts(other)
    codes = (first.keys() & second.keys()) - set(_AUTOMATIC[flavour])
    return {code for code in codes if first[code] != second[code]}


# Koha's statuses, sort keys, dates and counts, and the item's number.
_AUTOMATIC = {Flavour.MARC21: "0124679dlmnrsw", Flavour.UNIMARC: "012359mo"}
# Its barcode, loan and notes, and what tells it from the other copies.
_BY_HAND = {Flavour.MARC21: "3hiopqtuxz", Flavour.UNIMARC: "fjknu"}


def _merged(origin: Field, ours: Field, theirs: Field, *, ours_first: bool) -> Field:
    old, our, their = _parts(origin), _parts(ours), _parts(theirs)
    taken = {
        code
        for code in {*old, *our} - {NUMBER}
        if old.get(code) != our.get(code) != their.get(code)
        and (ours_first or their.get(code) == old.get(code))
    }
    if not taken:
        return theirs
    parts = [part for part in theirs.subfields if part[0] not in taken]
    return Field.of(theirs.tag, theirs.head, parts + [p for p in ours.subfields if p[0] in taken])


def _parts(item: Field) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for code, value in item.subfields:
        if value.strip():
            found.setdefault(code, []).append(value.strip())
    return found


def _distance(one: Field, other: Field) -> int:
    return len(set(one.subfields) ^ set(other.subfields))
