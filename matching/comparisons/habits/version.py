"""Differences that are each a habit, but that together suggest another version."""

from matching.comparisons import particulars as literal
from matching.comparisons.grade import CLOSE, DIFFERENT, MISSING, SAME, Grade, by_equality
from matching.comparisons.habits import names, numbers, particulars, titles
from matching.comparisons.materials import recordings
from records.description import dates, physical
from records.description.description import Description
from records.description.materials import Material
from records.description.titles import edition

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
            _edition_doubt(a, b) + (titles.edition(a, b) is CLOSE and dated is not SAME),
            particulars.extent(a, b) is CLOSE,
            particulars.volumes(a, b) is CLOSE,
            literal.size(a, b) is DIFFERENT,
            names.place(a, b) is CLOSE,
            names.publisher(a, b) is CLOSE,
            names.rival_authors(a, b) or names.author(a, b) is CLOSE,
            2 * _other_format(a, b),
            titles.series(a, b) is DIFFERENT,
        )
    )
    if doubts < 2:
        return MISSING
    return CLOSE if doubts < 4 and _settled(a, b) else DIFFERENT


def _edition_doubt(a: Description, b: Description) -> int:
    """A later edition that only one record states weighs more than other wording."""
    if titles.edition(a, b) is not CLOSE:
        return 0
    first, second = sorted(edition(each).number for each in (a, b))
    return 2 if first == 0 and second > 1 else 1


def _other_format(a: Description, b: Description) -> bool:
    """Octavo against duodecimo. For a modern book these are only sizes."""
    if a.materials[0] is not Material.BOOK or not 0 < dates.date(a).first < names.HAND_PRESS:
        return False
    return by_equality(physical.folding(a), physical.folding(b)) is DIFFERENT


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
