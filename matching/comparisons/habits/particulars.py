"""Dates, extent and carrier, allowing for estimates and for ways of counting."""

from itertools import pairwise

from matching.comparisons.grade import CLOSE, DIFFERENT, MISSING, SAME, Grade, per_pair
from records.description import dates, physical, standard_numbers
from records.description.carrier import COULD_BE, ELECTRONIC, ONLINE, PRINT
from records.description.description import Description
from records.description.materials import Material
from records.links import share_a_link


@per_pair
def date(a: Description, b: Description) -> Grade:
    """Close is within an estimate, or one's year as the other's of copyright or printing."""
    one, other = dates.date(a), dates.date(b)
    if not one.first or not other.first or a.issuance == b.issuance == "serial":
        return MISSING
    if one.first == other.first:
        rough, exact = sorted((dates.day(a), dates.day(b)), key=len)
        return SAME if exact.startswith(rough) else DIFFERENT
    if one.first in other.others or other.first in one.others:
        return CLOSE
    gap = max(one.first, other.first) - min(one.last, other.last)
    return CLOSE if gap <= max(one.slack, other.slack) else DIFFERENT


@per_pair
def extent(a: Description, b: Description) -> Grade:
    one, other = physical.extent(a), physical.extent(b)
    if not one.pages or not other.pages:
        return SAME if one.volumes == other.volumes > 1 else MISSING
    if one.longest == other.longest or sum(one.pages) == sum(other.pages):
        return SAME
    leeway = 1 + one.longest // 100 + (min(one.longest, other.longest) > 20)
    if one.approximate or other.approximate:
        leeway += max(one.longest, other.longest) // 10
    ours = {one.longest, sum(one.pages), sum(one.pages) + a.extent.preliminaries}
    theirs = {other.longest, sum(other.pages), sum(other.pages) + b.extent.preliminaries}
    for counts, pages in ((ours, one.pages), (theirs, other.pages)):
        # A later volume may be given as "p. 402-780".
        counts.update(last - first + 1 for first, last in pairwise(pages) if last > first > 40)
    if one.in_leaves != other.in_leaves:
        (ours if one.in_leaves else theirs).add(2 * (one if one.in_leaves else other).longest)
    # A book in two sequences is often given only one of them.
    shared = any(
        x.longest in y.pages and x.longest * 3 > y.longest for x, y in ((one, other), (other, one))
    )
    return CLOSE if shared or any(abs(x - y) <= leeway for x in ours for y in theirs) else DIFFERENT


@per_pair
def volumes(a: Description, b: Description) -> Grade:
    """Different is a set against one volume, or sets of two sizes. Close: bound otherwise."""
    one, other = physical.extent(a), physical.extent(b)
    sets = [d.is_set or each.volumes not in (0, 1) for d, each in ((a, one), (b, other))]
    if not any(sets) or "serial" in (a.issuance, b.issuance):
        return MISSING
    if all(sets):
        if one.volumes == other.volumes:
            return SAME
        if min(one.volumes, other.volumes) < 2:
            return MISSING
        rebound = one.bound == other.volumes or other.bound == one.volumes
        return CLOSE if rebound else DIFFERENT
    counted, single = (one, other) if sets[0] else (other, one)
    if counted.bound == 1 or extent(a, b) is SAME:
        return CLOSE
    return DIFFERENT if single.volumes == 1 else MISSING


@per_pair
def carrier(a: Description, b: Description) -> Grade:
    """Close means that only one says, and it is not print; or that one contradicts itself."""
    one, other = physical.carriers(a), physical.carriers(b)
    if not (one and other) and (_cites(a, b) or _cites(b, a)):
        return DIFFERENT
    if one == other:
        return SAME if one else MISSING
    if not one or not other:
        recordings = {Material.SOUND, Material.VIDEO}.intersection(a.materials, b.materials)
        said = one or other
        return MISSING if said == {PRINT} or (recordings and ONLINE not in said) else CLOSE
    for rough, exact in ((one, other), (other, one)):
        if len(rough) == 1 and exact <= set(COULD_BE.get(min(rough), ())):
            return SAME
    if one - {PRINT} == other - {PRINT}:
        return CLOSE
    if one | other == {PRINT, ONLINE} and not physical.is_printed(a if PRINT in one else b):
        # An older record of a scan describes the original, and adds only the link.
        return CLOSE if share_a_link(a.described, b.described) else DIFFERENT
    return DIFFERENT


def _cites(one: Description, other: Description) -> bool:
    return not standard_numbers.of_other_formats(one).isdisjoint(standard_numbers.own(other))


def electronic(a: Description, b: Description) -> Grade:
    kinds = (ELECTRONIC, *COULD_BE[ELECTRONIC])
    one, other = (not physical.carriers(each).isdisjoint(kinds) for each in (a, b))
    if not physical.carriers(a) or not physical.carriers(b):
        return CLOSE if one or other else MISSING
    return SAME if one == other else DIFFERENT
