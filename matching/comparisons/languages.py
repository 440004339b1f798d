"""The language of the text or the sound."""

from matching.comparisons.grade import CLOSE, DIFFERENT, MISSING, SAME, Grade
from records.description import titles
from records.description.description import Description


def language(a: Description, b: Description) -> Grade:
    """Close if one is in several languages, and the other is coded as one of them."""
    one, other = titles.languages(a), titles.languages(b)
    if not one or not other:
        return MISSING
    return (
        SAME if one[0] == other[0] else CLOSE if one[0] in other or other[0] in one else DIFFERENT
    )
