"""Serials, and the articles in them."""

from __future__ import annotations

from matching.comparing.grade import CLOSE, DIFFERENT, MISSING, SAME, Grade, best, by_sets
from matching.comparing.habits.titles import by_terms
from records.description import dates
from records.description.description import Description
from records.description.spelling import terms, tokens


def run(a: Description, b: Description) -> Grade:
    """Close is a year apart: a report for one year appears in the next."""
    if not a.issuance == b.issuance == "serial":
        return MISSING
    one, other = dates.run(a), dates.run(b)
    if one.ended[-1] < other.began[0] or other.ended[-1] < one.began[0]:
        return DIFFERENT
    gap = max(_gap(one.began, other.began), _gap(one.ended, other.ended))
    if gap:
        return CLOSE if gap == 1 else DIFFERENT
    return SAME if len(one.began) == len(other.began) == 1 else MISSING


def _gap(one: range, other: range) -> int:
    return max(0, one[0] - other[-1], other[0] - one[-1])


def host(a: Description, b: Description) -> Grade:
    return best({by_terms(terms(x), terms(y)) for x in a.every("host") for y in b.every("host")})


def host_pages(a: Description, b: Description) -> Grade:
    """The numbers of the volume, issue and pages, in whatever order they are cited."""
    one, other = (set(filter(str.isdecimal, tokens(each.text("host_place")))) for each in (a, b))
    return by_sets(one, other)
