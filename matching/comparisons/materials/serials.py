"""Serials, and the articles in them."""

import re

from matching.comparisons.grade import CLOSE, DIFFERENT, MISSING, SAME, Grade, best, by_sets
from matching.comparisons.titles import by_terms
from records.description import dates
from records.description.description import Description
from records.description.spelling import terms, tokens
from records.description.words import Words

_AFTER_TITLE = re.compile(r" [/:=] |\. [-–] ")
_SPAN = re.compile(r"(\d+) ?[-–] ?(\d+)")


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
    """Grade the titles of what two articles are in.

    More words may name a supplement or another section, unless the pages agree.
    """
    ours, theirs = ([_host_title(text) for text in each.every("host")] for each in (a, b))
    grade = best({_titled(x, y) for x in ours for y in theirs})
    longer = grade is CLOSE and not any(len(x) == len(y) for x in ours for y in theirs)
    return DIFFERENT if longer and host_pages(a, b) is MISSING else grade


def _host_title(text: str) -> Words:
    """Without the subtitle, editors and imprint that some records go on to give."""
    return terms(_AFTER_TITLE.split(text, maxsplit=1)[0])


def _titled(one: Words, other: Words) -> Grade:
    """Journals are cited as "Hist. Z."."""
    grade = by_terms(one, other)
    pairs = zip(one, other, strict=False)
    cited = len(one) == len(other) and all(x.startswith(y) or y.startswith(x) for x, y in pairs)
    return CLOSE if grade is DIFFERENT and cited else grade


def host_pages(a: Description, b: Description) -> Grade:
    """The numbers of the volume, issue and pages, in whatever order they are cited."""
    return by_sets(_cited(a.text("host_place")), _cited(b.text("host_place")))


def _cited(text: str) -> set[str]:
    """The end of "117-46" is 146."""
    whole = _SPAN.sub(lambda found: f"{found[1]}-{found[1][: -len(found[2])]}{found[2]}", text)
    return set(filter(str.isdecimal, tokens(whole)))
