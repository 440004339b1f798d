"""Giving one record's fields the numbers in $6 and $8 that another record has for them.

A vendor's pair or group is renumbered on arrival if we use its number, so a later version is
comparable with our record only in one numbering.
"""

import re
from collections.abc import Iterable, Sequence
from itertools import count

lazy from rapidfuzz import fuzz

from records.merging.linkage import GROUP, LINK, PROVENANCE, unlinked, without_groups
from records.merging.order import best_pairs
from records.merging.pairing import ALIKE
from records.record import SUBFIELD_MARK, Field

Tie = tuple[str, int]
"""The subfield's code, and the number in it."""


def ties_of(field: Field) -> list[Tie]:
    pairs = [("6", int(found[2])) for found in LINK.finditer(field.text) if int(found[2])]
    return pairs + [("8", int(found[1])) for found in GROUP.finditer(field.text)]


def renumbered(
    fields: Sequence[Field], like: Iterable[Field], beside: Iterable[Field] = ()
) -> list[Field]:
    """Each pair or group takes the number of its likest in `like`, or else one that is free.

    It also keeps clear of the numbers `beside`, unless it has a field in common with one of them.
    """
    own = _tied(fields)
    if not own or own == (models := _tied(like)):
        return list(fields)
    known = _tied(beside) | models
    ranked = [
        ((-score, tie != other), tie, other)
        for tie in own
        for other in known
        if tie[0] == other[0]
        and (score := _likeness(own[tie], known[other], ALIKE if other in models else 100))
    ]
    moved = best_pairs(ranked)
    taken = {*own, *known}
    for code, number in sorted(own.keys() & known.keys() - moved.keys()):
        moved[code, number] = free = next((code, n) for n in count(1) if (code, n) not in taken)
        taken.add(free)
    numbers = {tie: other[1] for tie, other in moved.items() if tie != other}

    def pair(at: re.Match[str]) -> str:
        number = numbers.get(("6", int(at[2])))
        return at[0] if number is None else f"{SUBFIELD_MARK}6{at[1]}-{number:02d}{at[3]}"

    def group(at: re.Match[str]) -> str:
        number = numbers.get(("8", int(at[1])))
        return at[0] if number is None else f"{SUBFIELD_MARK}8{number}{at[2]}"

    return [Field(tag, GROUP.sub(group, LINK.sub(pair, text))) for tag, text in fields]


def _tied(fields: Iterable[Field]) -> dict[Tie, list[Field]]:
    """The words of each number's fields. An 880 has its own tag and that of its field."""
    found: dict[Tie, list[Field]] = {}
    for field in fields:
        for tie in ties_of(field):
            tag = field.tag + "".join(link[:3] for link in field.values("6") if field.tag == "880")
            bare = Field(field.tag, without_groups(unlinked(field.text)))
            found.setdefault(tie, []).append(Field(tag, " ".join(bare.values(""))))
    return found


def _likeness(one: list[Field], other: list[Field], least: int) -> float:
    """Nothing unless some field is at `least` so alike. An 883 is the same in many groups."""
    scores = [(a.tag, fuzz.ratio(a.text, b.text)) for a in one for b in other if a.tag == b.tag]
    telling = max((score for tag, score in scores if tag != PROVENANCE), default=0)
    return telling + sum(score for _tag, score in scores) / 1000 if telling >= least else 0
