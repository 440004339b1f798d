"""Whether two records are plainly one record at two times."""

from matching.comparisons import titles
from matching.comparisons.grade import CLOSE, DIFFERENT, SAME
from records.description import standard_numbers
from records.description.description import Description
from records.description.spelling import lacking
from records.description.titles import title
from records.links import share_a_link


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


def one_address(a: Description, b: Description) -> bool:
    """Whether they have one title, and lead to the same file."""
    return share_a_link(a.described, b.described) and same_title(a, b)
