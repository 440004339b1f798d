"""PICA+ local and copy records in an overlay: paired by ILN and EPN, and otherwise left alone."""

from collections.abc import Callable, Hashable, Sequence

from records.merging.order import place_for
from records.merging.rules import OverlayError
from records.messages import Message
from records.pica.assembly import label_of
from records.pica.levels import ILN_TAG, LAST_COPY, Copy, Levels, Local
from records.record import Field

Fields = tuple[Field, ...]
Merge = Callable[[Fields, Fields], Fields]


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


def _paired[Part](
    old: Sequence[Part], new: Sequence[Part], key: Callable[[Part], Hashable]
) -> list[int | None]:
    """Parts that share a key are paired in order."""
    waiting: dict[Hashable, list[int]] = {}
    for place, part in enumerate(old):
        waiting.setdefault(key(part), []).append(place)
    return [queue.pop(0) if (queue := waiting.get(key(part))) else None for part in new]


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
    # A copy with no EPN is known only by everything in it.
    places = _paired(old, new, lambda copy: copy.epn or copy.numbered(0))
    for copy, place in zip(new, places, strict=True):
        if place is None:
            added.append(copy)
        else:
            own = old[place]
            copies[place] = Copy(merge(own.fields, copy.numbered(own.number).fields) or own.fields)
    taken = {copy.number for copy in old}
    wanted = taken | {copy.number for copy in added}
    free = (number for number in range(1, LAST_COPY + 1) if number not in wanted)
    for copy in added:
        number = next(free, None) if copy.number in taken else copy.number
        if number is None:
            raise OverlayError(
                Message("A library would have over 999 copies. Add the record as new, or skip it.")
            )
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
