"""Sound and video recordings. Their format is part of the carrier."""

from matching.comparisons.grade import (
    CLOSE,
    DIFFERENT,
    MISSING,
    SAME,
    Grade,
    by_equality,
    in_two_scripts,
    per_pair,
)
from records.description import names, physical
from records.description.description import Description
from records.description.spelling import lacking


@per_pair
def performers(a: Description, b: Description) -> Grade:
    """Close if they share some, but each has one whom the other names nowhere."""
    ours, theirs = names.performers(a), names.performers(b)
    if not ours or not theirs or in_two_scripts(ours[0], theirs[0]):
        return MISSING
    strangers = []
    for own, other in ((ours, b), (theirs, a)):
        named = names.every_name(other) + tuple(w for p in names.people(other) for w in p.surname)
        strangers.append([bool(lacking(each[-1:], named, romanised=True)) for each in own])
    if all(map(all, strangers)):
        return DIFFERENT
    return CLOSE if all(map(any, strangers)) else SAME


def discs(a: Description, b: Description) -> Grade:
    return by_equality(physical.extent(a).discs, physical.extent(b).discs)


def running_time(a: Description, b: Description) -> Grade:
    one, other = physical.duration(a), physical.duration(b)
    if not one or not other:
        return MISSING
    gap = abs(one.minutes - other.minutes)
    return SAME if gap <= 1 else CLOSE if gap <= max(one.slack, other.slack) else DIFFERENT
