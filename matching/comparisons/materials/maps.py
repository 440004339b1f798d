"""Maps. A sheet's name and number are parts of the title."""

from matching.comparisons.grade import CLOSE, DIFFERENT, MISSING, SAME, Grade, best, by_sets
from records.description import maps
from records.description.description import Description
from records.description.spelling import terms


def coordinates(a: Description, b: Description) -> Grade:
    """Close is within a fifth of the map's width and height, as two estimates are."""
    return best({_bounds(one, other) for one in maps.bounds(a) for other in maps.bounds(b)})


def _bounds(one: tuple[float, ...], other: tuple[float, ...]) -> Grade:
    gaps = [abs(x - y) for x, y in zip(one, other, strict=True)]
    if max(gaps) < 0.001:
        return SAME
    width, height = abs(one[0] - one[1]), abs(one[2] - one[3])
    return CLOSE if max(gaps[:2]) * 5 < width and max(gaps[2:]) * 5 < height else DIFFERENT


def map_series(a: Description, b: Description) -> Grade:
    """One sheet is printed in several series, whose names may differ by a word."""
    one, other = (
        {word for text in each.every("series") for word in terms(text)} for each in (a, b)
    )
    first = [terms(each.text("series")) for each in (a, b)]
    return (
        MISSING if not one or not other else SAME if first[0] == first[1] else by_sets(one, other)
    )
