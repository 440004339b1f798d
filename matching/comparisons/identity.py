"""What identifies a match: the first of the two conditions for being sure of it."""

from collections.abc import Collection

from matching.comparisons.grade import CLOSE, DIFFERENT, SAME
from matching.comparisons.habits import names, numbers, titles
from matching.comparisons.materials import recordings
from matching.rules.rule import Ground
from records.description import standard_numbers
from records.description.description import Description
from records.description.spelling import lacking
from records.description.titles import is_generic, title
from records.links import share_a_link
from records.messages import Message

BY_NAME = Message("title and name")
BY_NUMBER = Message("title and number")
BY_SERIES = Message("title and series")
BY_PUBLISHER = Message("title and publisher")


def same_title(a: Description, b: Description) -> bool:
    """One may be longer than the other."""
    return titles.title(a, b) in (SAME, CLOSE) and titles.full_title(a, b) is not DIFFERENT


def later_version(a: Description, b: Description) -> bool:
    """Whether they are plainly one record at two times.

    A shared source number is not enough, because the sheets of a map series may all carry one. So
    the title must be the same. A title that is only much the same will do, and so will an LCCN
    for the number, if the link is the same too.
    """
    ours, theirs = standard_numbers.oclc(a), standard_numbers.oclc(b)
    merged = ours.current & theirs.former or theirs.current & ours.former
    one_source = merged or standard_numbers.source_numbers(a) & standard_numbers.source_numbers(b)
    if one_source and same_title(a, b):
        return True
    lccns = [standard_numbers.standard(each)[-1].current for each in (a, b)]
    if not (one_source or lccns[0] & lccns[1]):
        return False
    shorter, longer = sorted((title(a).whole, title(b).whole), key=len)
    return len(lacking(shorter, longer)) * 2 <= len(shorter) and share_a_link(
        a.described, b.described
    )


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
    if Ground.NAME in grounds and SAME in (names.author(a, b), recordings.performers(a, b)):
        return BY_NAME
    numbered = (numbers.document_number, numbers.publisher_number)
    if Ground.NUMBER in grounds and (shares_number or any(g(a, b) is SAME for g in numbered)):
        return BY_NUMBER
    if Ground.SERIES in grounds and titles.series(a, b) in (SAME, CLOSE):
        return BY_SERIES
    if common or is_generic(a) or is_generic(b):
        return ""
    if Ground.NAME in grounds and names.author(a, b) is CLOSE:
        return BY_NAME
    if Ground.PUBLISHER in grounds and names.publisher(a, b) is SAME:
        return BY_PUBLISHER
    return ""
