"""What identifies a match: the first of the two conditions for being sure of it."""

from collections.abc import Collection

from matching.comparisons import authors, imprint, numbers, series, titles
from matching.comparisons.grade import CLOSE, SAME
from matching.comparisons.materials import recordings
from matching.rules.rule import Ground
from records.description.description import Description
from records.description.titles import is_generic
from records.messages import Message

BY_NAME = Message("title and name")
BY_NUMBER = Message("title and number")
BY_SERIES = Message("title and series")
BY_PUBLISHER = Message("title and publisher")


def corroboration(
    a: Description,
    b: Description,
    grounds: Collection[Ground],
    *,
    shares_number: bool,
    common: bool,
) -> str:
    """What agrees besides the title, in words; empty if that is nothing, or the title does not."""
    if titles.title(a, b) not in (SAME, CLOSE):
        return ""
    if Ground.NAME in grounds and SAME in (authors.author(a, b), recordings.performers(a, b)):
        return BY_NAME
    numbered = (numbers.document_number, numbers.publisher_number)
    if Ground.NUMBER in grounds and (shares_number or any(g(a, b) is SAME for g in numbered)):
        return BY_NUMBER
    if Ground.SERIES in grounds and series.series(a, b) in (SAME, CLOSE):
        return BY_SERIES
    if common or is_generic(a) or is_generic(b):
        return ""
    if Ground.NAME in grounds and authors.author(a, b) is CLOSE:
        return BY_NAME
    if Ground.PUBLISHER in grounds and imprint.publisher(a, b) is SAME:
        return BY_PUBLISHER
    return ""
