"""PICA+ local and copy records in a merge: paired by ILN and EPN, and otherwise left alone."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from records.merging.keys import Strictness, key
from records.merging.order import place_for
from records.merging.rules import OverlayError
from records.messages import Message
from records.pica.assembly import label_of
from records.pica.levels import ILN_TAG, LAST_COPY, Copy, Levels, Local
from records.record import Field, Flavour, Record

Fields = tuple[Field, ...]
Merge = Callable[[Fields, Fields], Fields]
type Pairing[Part] = Callable[[Sequence[Part], Sequence[Part]], list[int | None]]


def merged_levels(old: Levels, new: Levels, merge: Merge) -> Levels:
    """`merge` applies the overlay rules to the old and new fields of one title, library or copy."""
    libraries = list(old.locals)
    for local, place in zip(new.locals, paired_locals(old.locals, new.locals), strict=True):
        if place is None:
            libraries.append(local)
        else:
            libraries[place] = _updated(libraries[place], local, merge)
    return Levels(merge(old.title, new.title), tuple(libraries))


def paired_locals(old: Sequence[Local], new: Sequence[Local]) -> list[int | None]:
    """For each new local record, the place of the old one that it updates."""
    places = _paired(old, new, lambda local: (local.is_marked, local.iln.lstrip("0")))
    for number, local in enumerate(new):
        # A library's own download may name no ILN, but its EPNs say whose it is.
        if not local.iln and (epns := {copy.epn for copy in local.copies} - {""}):
            owners = (n for n, own in enumerate(old) if any(c.epn in epns for c in own.copies))
            places[number] = next(owners, places[number])
    return places


def _paired_copies(old: Sequence[Copy], new: Sequence[Copy]) -> list[int | None]:
    """A copy with no EPN is known only by everything in it."""
    return _paired(old, new, lambda copy: copy.epn or copy.numbered(0))


def _paired[Part](
    old: Sequence[Part], new: Sequence[Part], name: Callable[[Part], Hashable]
) -> list[int | None]:
    """Parts that share a name are paired in order."""
    waiting: dict[Hashable, list[int]] = {}
    for place, part in enumerate(old):
        waiting.setdefault(name(part), []).append(place)
    return [queue.pop(0) if (queue := waiting.get(name(part))) else None for part in new]


def _updated(old: Local, new: Local, merge: Merge) -> Local:
    """A file often has a bare 101@ before its copies, so fields it does not mention stay."""
    known = {part for field in old.fields if field.tag == ILN_TAG for part in field.subfields}
    offered = [
        field
        for field in new.fields
        if field.tag != ILN_TAG or (new.iln and not known.issuperset(field.subfields))
    ]
    mentioned = set(map(label_of, offered))
    fields = list(old.fields)
    if offered:
        for field in old.fields:
            if label_of(field) not in mentioned:
                offered.insert(place_for(label_of(field), list(map(label_of, offered))), field)
        if sorted(offered) != sorted(fields):
            fields = list(merge(old.fields, tuple(offered)))
    return Local(tuple(fields), _copies(old.copies, new.copies, merge))


def _copies(old: Sequence[Copy], new: Sequence[Copy], merge: Merge) -> tuple[Copy, ...]:
    copies, added = list(old), []
    for copy, place in zip(new, _paired_copies(old, new), strict=True):
        if place is None:
            added.append(copy)
        else:
            own = old[place]
            copies[place] = Copy(merge(own.fields, copy.numbered(own.number).fields) or own.fields)
    return _with_added(copies, added)


def _with_added(copies: list[Copy], added: Sequence[Copy]) -> tuple[Copy, ...]:
    """An added copy gets another number only if its own is taken."""
    taken = {copy.number for copy in copies}
    wanted = taken | {copy.number for copy in added}
    free = (number for number in range(1, LAST_COPY + 1) if number not in wanted)
    for copy in added:
        number = next(free, None) if copy.number in taken else copy.number
        if number is None:
            raise OverlayError(
                Message("A library would have over 999 copies. Add the record as new, or skip it.")
            )
        taken.add(number)
        later = (place for place, other in enumerate(copies) if other.number > number)
        copies.insert(next(later, len(copies)), copy.numbered(number))
    return tuple(copies)


def chosen_levels(old: Levels, result: Levels, choose: Merge) -> Levels:
    """Apply `choose` to each title, library and copy, so that no field leaves its own.

    A new local record or copy goes whole if the field with its ILN or EPN does.
    """
    libraries = []
    for local, place in zip(result.locals, paired_locals(old.locals, result.locals), strict=True):
        before = Local() if place is None else old.locals[place]
        former = {copy.number: copy.fields for copy in before.copies}
        copies = []
        for copy in local.copies:
            chosen = Copy(choose(former.get(copy.number, ()), copy.fields))
            if chosen.fields and (chosen.epn or not copy.epn or copy.number in former):
                copies.append(chosen)
        kept = Local(choose(before.fields, local.fields), tuple(copies))
        if kept.is_marked or not local.is_marked:
            libraries.append(kept)
    return Levels(choose(old.title, result.title), tuple(libraries))


def sent_again(old: Record, new: Record) -> tuple[tuple[Local, ...], list[Field]]:
    """The local records and copies that a vendor has added, and its new fields in the others."""
    if new.flavour is not Flavour.PICA:
        return (), []
    before, now = Levels.of(old).locals, Levels.of(new).locals
    added, changed = [], []
    for local, place in zip(now, _later_locals(before, now), strict=True):
        if place is None:
            added.append(local)
            continue
        was, copies = before[place], []
        changed += [field for field in local.fields if field not in was.fields]
        for copy, at in zip(local.copies, _later_copies(was.copies, local.copies), strict=True):
            if at is None:
                copies.append(copy)
            else:
                known = was.copies[at].numbered(copy.number).fields
                changed += [field for field in copy.fields if field not in known]
        if copies:
            added.append(Local(tuple(f for f in local.fields if f.tag == ILN_TAG), tuple(copies)))
    return tuple(added), changed


@dataclass(frozen=True, slots=True)
class Replay:
    """Our changes since a base, made to their record within each title, library and copy.

    `merge` takes the fields of one of those as the base, they and we have it. `disputed` gains the
    tags of a library or copy that one side has removed and the other changed.
    """

    merge: Callable[[Fields, Fields, Fields], Fields]
    ours_win: bool
    disputed: set[str]

    def levels(self, base: Levels, theirs: Levels, ours: Levels) -> Levels:
        title = self.merge(base.title, theirs.title, ours.title)
        if base.locals == theirs.locals:
            return Levels(title, ours.locals)
        libraries = []
        for was, their, our in _aligned(base.locals, theirs.locals, ours.locals, _later_locals):
            if their and our:
                old = was or Local()
                fields = self.merge(old.fields, their.fields, our.fields)
                libraries.append(Local(fields, self._copies(old.copies, their.copies, our.copies)))
            elif alone := self._lone(was, their, our):
                libraries.append(alone)
        return Levels(title, tuple(libraries))

    def _copies(
        self, base: Sequence[Copy], theirs: Sequence[Copy], ours: Sequence[Copy]
    ) -> tuple[Copy, ...]:
        staying: list[Copy] = []
        added: list[Copy] = []
        # Doubt about which copy of theirs is which must end in a dispute, not in a guess.
        surely = partial(_later_copies, guess=False)
        for was, their, our in _aligned(base, theirs, ours, _later_copies, surely):
            if their and our:
                number = our.number if was and was.number == their.number else their.number
                sides = (each.numbered(number).fields if each else () for each in (was, their, our))
                copy: Copy | None = Copy(self.merge(*sides))
            else:
                copy = self._lone(was, their, our)
            if copy and copy.fields:
                (staying if their and copy.number == their.number else added).append(copy)
        return _with_added(staying, added)

    def _lone[Part: (Local, Copy)](
        self, was: Part | None, their: Part | None, our: Part | None
    ) -> Part | None:
        """What becomes of a library or copy that only one side has."""
        part = their or our
        if not (was and part):
            return part
        if not (changed := _said(was) ^ _said(part)):
            return None
        self.disputed.update(field.tag for _epn, field in changed)
        return our if self.ours_win else their


def _said(part: Local | Copy) -> set[tuple[str, Field]]:
    """Each field with its copy's EPN, but without the copy's number."""
    if isinstance(part, Copy):
        return {(part.epn, key(field, Strictness.SAVED)) for field in part.numbered(0).fields}
    return {("", key(f, Strictness.SAVED)) for f in part.fields}.union(*map(_said, part.copies))


def _aligned[Part](
    base: Sequence[Part],
    theirs: Sequence[Part],
    ours: Sequence[Part],
    pair: Pairing[Part],
    pair_theirs: Pairing[Part] | None = None,
) -> Iterator[tuple[Part | None, Part | None, Part | None]]:
    """Each part as the base, they and we have it: theirs in order, then those that only we have."""
    pair_theirs = pair_theirs or pair
    our_places, their_places = pair(base, ours), pair_theirs(base, theirs)
    kept = {at: part for part, at in zip(ours, our_places, strict=True) if at is not None}
    added = [part for part, at in zip(ours, our_places, strict=True) if at is None]
    fresh = [part for part, at in zip(theirs, their_places, strict=True) if at is None]
    twins = pair_theirs(added, fresh)
    next_twin = iter(twins)
    for part, at in zip(theirs, their_places, strict=True):
        if at is not None:
            yield base[at], part, kept.pop(at, None)
        else:
            yield None, part, None if (twin := next(next_twin)) is None else added[twin]
    yield from ((base[at], None, part) for at, part in kept.items())
    yield from ((None, None, part) for at, part in enumerate(added) if at not in twins)


def _later_locals(old: Sequence[Local], new: Sequence[Local]) -> list[int | None]:
    """Pair two versions of one record's libraries, one to one. An ILN counts before an EPN."""
    places = paired_locals(old, new)
    for number, local in enumerate(new):
        if not local.iln and places.count(places[number]) > 1:
            places[number] = None
    return places


def _later_copies(
    old: Sequence[Copy], new: Sequence[Copy], *, guess: bool = True
) -> list[int | None]:
    """Pair two versions of one library's copies. One that had no EPN is known by its number.

    Unless we may `guess`, it does so only for a copy that has lost nothing.
    """
    places = _paired_copies(old, new)
    for at, copy in enumerate(new):
        if places[at] is None:
            likely = (
                place
                for place, own in enumerate(old)
                if own.number == copy.number and not own.epn
                if place not in places and (guess or set(own.fields) <= set(copy.fields))
            )
            places[at] = next(likely, None)
    return places
