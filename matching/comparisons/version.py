"""Differences that mean little while the pagination agrees, and much when it does not.

Cataloguers name one book's publisher or author in different ways, and miscount its pages, but
seldom both. Points that are simply added up cannot say so.
"""

import re

from rapidfuzz import fuzz

from matching.comparisons import names, particulars, titles
from matching.comparisons.grade import CLOSE, DIFFERENT, MISSING, SAME, Grade
from records.description.description import Description

# A book's title of more words than this is shortened in too many ways to raise a doubt by itself.
LONG_TITLE = 12
# A printer is often named in place of the body that publishes.
_PRINTER = re.compile(
    r"\bprint|\bimpr|\bdruck|\bg\.? ?p\.? ?o\b|\bh\.? ?m\.? ?s\.? ?o\b", re.IGNORECASE
)


def version(a: Description, b: Description) -> Grade:
    """Different if the pagination differs too; close if it cannot settle the doubt."""
    extent = particulars.extent(a, b)
    if extent is SAME:
        return MISSING
    if extent is DIFFERENT:
        return DIFFERENT if _anything_else_differs(a, b) else MISSING
    if _rival_publishers(a, b) or a.is_adapted != b.is_adapted:
        return CLOSE
    return CLOSE if extent is MISSING and _another_work(a, b) else MISSING


def _anything_else_differs(a: Description, b: Description) -> bool:
    publisher = names.publisher(a, b)
    if (names.place(a, b) if publisher is MISSING else publisher) is DIFFERENT:
        return True
    if a.is_adapted != b.is_adapted or names.rival_authors(a, b) or titles.part(a, b) is CLOSE:
        return True
    others = (titles.full_title, names.author, names.responsibility)
    return any(grade(a, b) is DIFFERENT for grade in others)


def _rival_publishers(a: Description, b: Description) -> bool:
    """A serial or an unfinished set can outlive its publisher."""
    if names.publisher(a, b) is not DIFFERENT or _serials(a, b):
        return False
    if any(each.extent.volumes < 0 or _PRINTER.search(each.text("publisher")) for each in (a, b)):
        return False
    misspelt = len(a.publisher[0]) > 4 and fuzz.ratio(a.publisher[0], b.publisher[0]) >= 65
    return not misspelt


def _another_work(a: Description, b: Description) -> bool:
    serials = _serials(a, b)
    brief = serials or max(len(a.full_title), len(b.full_title)) <= LONG_TITLE
    if brief and (titles.full_title(a, b) is DIFFERENT or titles.part(a, b) is CLOSE):
        return True
    return names.author(a, b) is DIFFERENT and (serials or names.publisher(a, b) is not SAME)


def _serials(a: Description, b: Description) -> bool:
    return a.issuance == b.issuance == "serial"
