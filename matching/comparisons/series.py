"""The series or parent work, and the number in it."""

from matching.comparisons.grade import CLOSE, DIFFERENT, MISSING, SAME, Grade, best, per_pair
from matching.comparisons.titles import by_terms
from records.description.description import Description
from records.description.numbers import designation
from records.description.spelling import terms
from records.description.words import Words


def _series(d: Description) -> list[Words]:
    return [terms(text.partition(" / ")[0]) for text in d.every("series") + d.every("host")]


@per_pair
def series(a: Description, b: Description) -> Grade:
    """A series, or the work that the record is a part of."""
    ours = _series(a)
    romanised = a.is_romanised or b.is_romanised
    return best(
        {by_terms(x, y, romanised=romanised) for y in (_series(b) if ours else ()) for x in ours}
    )


def _series_numbers(d: Description) -> set[Words]:
    texts = d.every("host_place") if d.issuance != "article" else ()
    return d.series_numbers.union(filter(None, map(designation, texts)))


@per_pair
def series_number(a: Description, b: Description) -> Grade:
    one = _series_numbers(a)
    if not one or not (other := _series_numbers(b)):
        return MISSING
    if one & other:
        return SAME
    if any(set(x) <= set(y) or set(y) <= set(x) for x in one for y in other):
        return CLOSE
    return DIFFERENT if series(a, b) is not DIFFERENT else MISSING
