"""Differences that may be one cataloguer's slip, and so are never enough to call a record new."""

from collections.abc import Callable

from matching.comparisons import authors, editions, extent, later_versions, parts, titles
from matching.comparisons.dates import date
from matching.comparisons.grade import DIFFERENT, SAME
from records.description import dates, physical, standard_numbers
from records.description.description import Description


def _always(_a: Description, _b: Description) -> bool:
    return True


def _supplied_date(a: Description, b: Description) -> bool:
    return max(dates.date(a).slack, dates.date(b).slack) >= dates.SUPPLIED


def _open_set(a: Description, b: Description) -> bool:
    return min(physical.extent(a).volumes, physical.extent(b).volumes) < 0


_CODES_AND_COUNTS = "language scale coordinates series-number publisher-number discs running-time"

SLIPS: dict[str, Callable[[Description, Description], bool]] = {
    **dict.fromkeys(_CODES_AND_COUNTS.split(), _always),
    "host": _always,
    "full-title": lambda a, b: titles.title(a, b) is SAME,
    "edition": editions.is_reworded,
    "date": _supplied_date,
    "volumes": _open_set,
}
"""For each element that can have a slip, whether this pair's difference in it could be one."""


def _is_retitled(a: Description, b: Description) -> bool:
    """Whether the rest says one book, whose title was changed, cut or put in another script."""
    ours, theirs = (standard_numbers.standard(each)[0].current for each in (a, b))
    if not ours & theirs or date(a, b) is not SAME:
        return False
    return authors.author(a, b) is SAME or extent.extent(a, b) is SAME


def same_title_and_part(a: Description, b: Description) -> bool:
    """Whether they have one title, and are not two of the parts that share a set's number.

    The ISBN and date, with the author or the extent, stand in for the title.
    """
    numbering = (parts.part, titles.title_numbers)
    one_title = later_versions.same_title(a, b) or _is_retitled(a, b)
    return one_title and all(g(a, b) is not DIFFERENT for g in numbering)
