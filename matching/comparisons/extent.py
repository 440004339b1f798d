"""Pages, volumes and size, allowing for ways of counting."""

from itertools import pairwise

from matching.comparisons.grade import CLOSE, DIFFERENT, MISSING, SAME, Grade, by_equality, per_pair
from matching.comparisons.later_versions import later_version, one_address
from records.description import physical
from records.description.description import Description


@per_pair
def extent(a: Description, b: Description, *, habits: bool = True) -> Grade:
    """Grade the pages. A later version counts them anew when its file is replaced."""
    grade = _pages(a, b)
    recounted = habits and grade is DIFFERENT and one_address(a, b) and later_version(a, b)
    return CLOSE if recounted else grade


def _pages(a: Description, b: Description) -> Grade:
    one, other = physical.extent(a), physical.extent(b)
    if not one.pages or not other.pages:
        return SAME if one.volumes == other.volumes > 1 else MISSING
    if one.longest == other.longest or sum(one.pages) == sum(other.pages):
        return SAME
    leeway = 1 + one.longest // 100 + (min(one.longest, other.longest) > 20)
    if one.approximate or other.approximate:
        leeway += max(one.longest, other.longest) // 10
    ours = {one.longest, sum(one.pages), sum(one.pages) + one.preliminaries}
    theirs = {other.longest, sum(other.pages), sum(other.pages) + other.preliminaries}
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


def preliminaries(a: Description, b: Description) -> Grade:
    one, other = physical.extent(a).preliminaries, physical.extent(b).preliminaries
    grade = by_equality(one, other)
    return CLOSE if grade is DIFFERENT and abs(one - other) <= 2 else grade


@per_pair
def volumes(a: Description, b: Description) -> Grade:
    """Different is a set against one volume, or sets of two sizes. Close: bound otherwise."""
    one, other = physical.extent(a), physical.extent(b)
    sets = [physical.is_set(d) or each.volumes < 0 for d, each in ((a, one), (b, other))]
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


def size(a: Description, b: Description) -> Grade:
    if not a.size or not b.size:
        return MISSING
    gap = abs(a.size - b.size)
    return SAME if gap == 0 else CLOSE if gap <= 2 else DIFFERENT
