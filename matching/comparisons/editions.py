"""Edition statements."""

from matching.comparisons.grade import (
    CLOSE,
    DIFFERENT,
    MISSING,
    SAME,
    Grade,
    by_equality,
    by_overlap,
    in_two_scripts,
    per_pair,
)
from records.description import titles
from records.description.description import Description
from records.description.spelling import lacking


@per_pair
def edition(a: Description, b: Description) -> Grade:
    """Close is one number with other words, or a later or a named edition on one side only."""
    one, other = titles.edition(a), titles.edition(b)
    stated = [each for each in (one, other) if each.number or each.words]
    if len(stated) < 2:
        return CLOSE if stated and (stated[0].number > 1 or stated[0].words) else MISSING
    if one == other:
        return SAME
    if one.number and other.number:
        years = [{word for word in each.words if word.isdecimal()} for each in (one, other)]
        return (
            CLOSE
            if one.number == other.number and not (all(years) and years[0].isdisjoint(years[1]))
            else DIFFERENT
        )
    if not one.words or not other.words or in_two_scripts(one.words, other.words):
        return CLOSE
    romanised = a.is_romanised or b.is_romanised
    ours = lacking(one.words, other.words, romanised=romanised, short=True)
    theirs = lacking(other.words, one.words, romanised=romanised, short=True)
    if ours and theirs:
        return DIFFERENT
    return CLOSE if ours or theirs or one.number != other.number else SAME


def is_reworded(a: Description, b: Description) -> bool:
    """Whether the statements differ only in words, and not in a number or a year."""
    one, other = titles.edition(a), titles.edition(b)
    years = [set(filter(str.isdecimal, each.words)) for each in (one, other)]
    return DIFFERENT not in (by_equality(one.number, other.number), by_overlap(*years))
