"""Differences that are each a habit, but that together suggest another version."""

from __future__ import annotations

from matching.comparing import particulars as literal
from matching.comparing.grade import CLOSE, DIFFERENT, MISSING, SAME, Grade
from matching.comparing.habits import names, numbers, particulars, titles
from matching.comparing.materials import recordings
from records.description import dates, physical
from records.description.description import Description
from records.description.materials import Material

# Fewer pages than this agree too often by chance to settle anything.
TELLING_PAGES = 48


def version(a: Description, b: Description) -> Grade:
    """Different if the doubts are more than a shared number or pagination can settle."""
    dated = particulars.date(a, b)
    doubts = sum(
        (
            (titles.title(a, b) is CLOSE) * (1 if titles.is_shortened(a, b) else 2),
            _recordings_differ(a, b),
            (dated is CLOSE) * (1 + _years_apart(a, b)),
            (titles.edition(a, b) is CLOSE) * (1 + (dated is not SAME)),
            particulars.extent(a, b) is CLOSE,
            particulars.volumes(a, b) is CLOSE,
            literal.size(a, b) is DIFFERENT,
            names.place(a, b) is CLOSE,
            names.publisher(a, b) is CLOSE,
            names.rival_authors(a, b) or names.author(a, b) is CLOSE,
            2 * (names.contributors(a, b) is DIFFERENT),
            titles.series(a, b) is DIFFERENT,
        )
    )
    if doubts < 2:
        return MISSING
    return CLOSE if doubts < 4 and _settled(a, b) else DIFFERENT


def _years_apart(a: Description, b: Description) -> bool:
    one, other = dates.date(a), dates.date(b)
    return max(one.first, other.first) - min(one.last, other.last) > 1


def _recordings_differ(a: Description, b: Description) -> int:
    if {Material.SOUND, Material.VIDEO}.isdisjoint(a.materials):
        return 0
    return (recordings.running_time(a, b) is CLOSE) + (recordings.performers(a, b) is CLOSE)


def _settled(a: Description, b: Description) -> bool:
    if particulars.extent(a, b) is SAME and physical.extent(a).longest >= TELLING_PAGES:
        return True
    numbered = (numbers.publisher_number, numbers.document_number, titles.series_number)
    return numbers.vouched(a, b) or any(grade(a, b) is SAME for grade in numbered)
