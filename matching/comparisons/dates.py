"""Dates of publication."""

from matching.comparisons.grade import CLOSE, DIFFERENT, MISSING, SAME, Grade, per_pair
from records.description import dates
from records.description.description import Description


@per_pair
def date(a: Description, b: Description, *, habits: bool = True) -> Grade:
    """Grade the years. Close is within an estimate, or a shared year of copyright or printing.

    Without `habits`, an estimate is not weighed: close is a year apart, and a guess is missing.
    """
    one, other = dates.date(a), dates.date(b)
    if not one.first or not other.first or a.issuance == b.issuance == "serial":
        return MISSING
    if one.first == other.first:
        rough, exact = sorted((dates.day(a), dates.day(b)), key=len)
        return SAME if exact.startswith(rough) else DIFFERENT
    if one.first in other.others or other.first in one.others:
        return CLOSE
    gap = max(one.first, other.first) - min(one.last, other.last)
    if not habits:
        guessed = max(one.slack, other.slack) >= dates.GUESSED
        return MISSING if guessed else CLOSE if gap <= 1 else DIFFERENT
    return CLOSE if gap <= max(one.slack, other.slack) else DIFFERENT
