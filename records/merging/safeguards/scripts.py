"""The original script survives an update that has only the romanised form.

MARC 21 gives it in 880s. PICA+ and UNIMARC repeat the field, with a link number and a script code.
"""

from collections.abc import Collection
from itertools import count

lazy from rapidfuzz import fuzz

from records.folding import fold
from records.merging import linkage
from records.merging.draft import Draft
from records.merging.order import LATIN, SCRIPT_MARKS, best_pairs, insert_by_tag, script_of
from records.merging.rules import Lookup
from records.record import SUBFIELD_MARK, Flavour, subfield_values

_LEAST_LIKENESS = 75
_SAME_ROLE = {"260": "264", "440": "490", "100": "700", "110": "710", "111": "711"}


def keep_scripts(draft: Draft) -> None:
    if any(mark in draft.going for mark in SCRIPT_MARKS[draft.flavour]):
        keep = _keep_880s if draft.flavour is Flavour.MARC21 else _keep_repeats
        keep(draft.old, draft.new, draft.lookup)


def _keep_880s(old: list[str], new: list[str], lookup: Lookup) -> None:
    """Tie our 880s to the incoming fields that have none.

    If the incoming record has no 880 at all, one whose field goes stays by itself, numbered 00.
    """
    ours, theirs = linkage.Linked(old, lookup.flavour), linkage.Linked(new, lookup.flavour)
    tags = {line[:3] for line in new}
    linked = [
        place
        for place, mates in ours.mates.items()
        if mates and lookup.takes_away(old[place], offered=old[place][:3] in tags)
    ]
    served = [place for place, mates in theirs.mates.items() if mates]
    bare = [n for n, line in enumerate(new) if n not in served and SUBFIELD_MARK in line]
    superseded = _partners(old, linked, new, served, 3)
    partners = _partners(old, [place for place in linked if place not in superseded], new, bare, 3)
    used = {number for place, (_tag, number) in theirs.links.items() if place not in bare}
    said = {_words(line) for line in new if not line.isascii()}
    reserved = used | {number for _tag, number in ours.links.values()}
    free = (number for number in count(1) if number not in reserved)
    kept: dict[int, str] = {}
    for place in linked:
        mates = [mate for mate in ours.mates[place] if _words(old[mate]) not in said]
        if mates and place in partners:
            field, own = new[partners[place]], ours.links[place][1]
            number = next(free) if own in used else own
            used.add(number)
            new[partners[place]] = linkage.tied(linkage.unlinked(field), "880", number)
            kept |= {mate: linkage.tied(old[mate], field[:3], number) for mate in mates}
        elif "880" not in tags:
            kept |= {mate: linkage.tied(old[mate], old[place][:3], 0) for mate in mates}
    if "880" not in tags:
        alone = (n for n, line in enumerate(old) if line[:3] == "880" and n not in ours.followers)
        kept |= {place: old[place] for place in alone}
    for place in sorted(kept):
        insert_by_tag(new, kept[place], 3)


def _keep_repeats(old: list[str], new: list[str], lookup: Lookup) -> None:
    """For PICA+ and UNIMARC: set our other-script fields beside their romanised successors."""
    flavour, width = lookup.flavour, lookup.tag_width
    marks = SCRIPT_MARKS[flavour]
    given = {(line[:width], script_of(line, flavour)) for line in new}
    romanised_only = all(script == LATIN for _tag, script in given)
    tags = {tag for tag, _script in given}
    said = set(map(_words, new))
    groups: dict[tuple[str, ...], list[int]] = {}
    for place, line in enumerate(old):
        if any(mark in line for mark in marks):
            groups.setdefault((line[:width], *subfield_values(line, marks[0][1])), []).append(place)
    free = [place for place, line in enumerate(new) if script_of(line, flavour) == LATIN]
    before: dict[int, list[str]] = {}
    after: dict[int, list[str]] = {}
    alone: list[str] = []
    for (tag, *_link), places in groups.items():
        romanised = [place for place in places if script_of(old[place], flavour) == LATIN]
        originals = [
            place
            for place in places
            if place not in romanised
            and (tag, script_of(old[place], flavour)) not in given
            and _words(old[place]) not in said
            and lookup.takes_away(old[place], offered=tag in tags)
        ]
        if not originals:
            continue
        same_tag = [place for place in free if new[place].startswith(tag)]
        if partners := _partners(old, romanised[:1], new, same_tag, width):
            [(own, partner)] = partners.items()
            free.remove(partner)
            new[partner] = _marked_like(old[own], new[partner], marks)
            before[partner] = [old[place] for place in originals if place < own]
            after[partner] = [old[place] for place in originals if place > own]
        elif romanised_only:
            alone += [old[place] for place in originals]
    new[:] = [
        each for n, line in enumerate(new) for each in (*before.get(n, ()), line, *after.get(n, ()))
    ]
    for line in alone:
        insert_by_tag(new, line, width)


def _marked_like(ours: str, theirs: str, marks: tuple[str, ...]) -> str:
    codes = [mark[1] for mark in marks]
    head, *parts = theirs.split(SUBFIELD_MARK)
    own_parts = ours.split(SUBFIELD_MARK)[1:]
    marking = [part for part in own_parts if part[:1] in codes]
    parts = [*marking, *[part for part in parts if part[:1] not in codes]]
    same = ours.startswith(head + SUBFIELD_MARK) and sorted(parts) == sorted(own_parts)
    return ours if same else SUBFIELD_MARK.join([head, *parts])


def _partners(
    old: list[str], ours: Collection[int], new: list[str], theirs: Collection[int], width: int
) -> dict[int, int]:
    """For each of our fields, the incoming one that is the same or a revision of it."""
    offered: dict[str, list[int]] = {}
    for place in theirs:
        offered.setdefault(_role(new[place], width), []).append(place)
    pairs = []
    for own in ours:
        role, words = _role(old[own], width), _words(old[own])
        for place in offered.get(role, ()):
            others = _words(new[place])
            likeness = fuzz.ratio(words, others)
            extended = others.startswith(words) or words.startswith(others)
            # The records describe one publication, so their titles are one title.
            if likeness >= _LEAST_LIKENESS or extended or role in ("245", "200", "021A"):
                rank = -likeness, old[own][:width] != new[place][:width], own, place
                pairs.append((rank, own, place))
    return best_pairs(pairs)


def _role(line: str, width: int) -> str:
    return _SAME_ROLE.get(line[:width], line[:width])


def _words(line: str) -> str:
    parts = line.split(SUBFIELD_MARK)[1:]
    return fold(" ".join(part[1:] for part in parts if part[:1].islower()))
