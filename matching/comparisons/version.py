"""Differences that are each a habit, but that together suggest another version."""

from collections.abc import Callable
from dataclasses import dataclass

lazy from rapidfuzz import fuzz

from matching.comparisons import authors, editions, extent, imprint, numbers, series, titles
from matching.comparisons.dates import date
from matching.comparisons.grade import CLOSE, DIFFERENT, MISSING, SAME, Grade, by_equality
from matching.comparisons.materials import recordings
from records.description import dates, physical
from records.description.description import Description
from records.description.materials import Material
from records.description.titles import edition, version_marks
from records.messages import Message

# Fewer pages than this agree too often by chance to settle anything.
TELLING_PAGES = 48


@dataclass(frozen=True, slots=True)
class Doubt:
    """`weigh` gives 0 for a pair that does not raise it."""

    words: str
    weigh: Callable[[Description, Description], int]


def version(a: Description, b: Description, *, habits: bool = True) -> Grade:
    """Weigh the doubts: different if they are more than a shared number or pagination can settle.

    Without `habits`, they are not counted. Another publisher, author or subtitle, or an
    abridgement, is then different if the pages differ too, and close if they cannot settle it.
    """
    if not habits:
        pages = extent.extent(a, b, habits=False)
        if pages is SAME or not _is_rival(a, b):
            return MISSING
        return DIFFERENT if pages is DIFFERENT else CLOSE
    weight = sum([each.weigh(a, b) for each in DOUBTS.values()])
    if weight < 2:
        return MISSING
    return CLOSE if weight < 4 and _settled(a, b) else DIFFERENT


def doubts(a: Description, b: Description) -> tuple[str, ...]:
    """The codes of the doubts that the pair raises, the heaviest first."""
    weights = {code: each.weigh(a, b) for code, each in DOUBTS.items()}
    return tuple(sorted(filter(weights.get, weights), key=lambda code: -weights[code]))


def _is_rival(a: Description, b: Description) -> bool:
    """A serial or an unfinished set can outlive its publisher."""
    issuer = imprint.publisher(a, b)
    if issuer is MISSING and extent.extent(a, b) is DIFFERENT:
        issuer = imprint.place(a, b, habits=False)
    lasting = a.issuance == b.issuance == "serial" or any(
        physical.extent(each).volumes < 0 for each in (a, b)
    )
    return (
        (issuer is DIFFERENT and not lasting and not _misspelt(a, b))
        or (issuer is not SAME and authors.rival_authors(a, b))
        or titles.full_title(a, b) is DIFFERENT
        or "abridged" in version_marks(a) ^ version_marks(b)
    )


def _misspelt(a: Description, b: Description) -> bool:
    one, other = (each.text("publisher").lower() for each in (a, b))
    return len(one) > 4 and fuzz.ratio(one, other) >= 70


def _title(a: Description, b: Description) -> int:
    return (titles.title(a, b) is CLOSE) * (1 if titles.is_shortened(a, b) else 2)


def _date(a: Description, b: Description) -> int:
    if date(a, b) is not CLOSE:
        return 0
    one, other = dates.date(a), dates.date(b)
    return 2 if max(one.first, other.first) - min(one.last, other.last) > 1 else 1


def _edition(a: Description, b: Description) -> int:
    """A later edition that only one record states weighs more than other wording."""
    if editions.edition(a, b) is not CLOSE:
        return 0
    first, second = sorted(edition(each).number for each in (a, b))
    return (2 if first == 0 and second > 1 else 1) + (date(a, b) is not SAME)


def _other_format(a: Description, b: Description) -> bool:
    """Octavo against duodecimo. For a modern book these are only sizes."""
    if a.materials[0] is not Material.BOOK or not 0 < dates.date(a).first < imprint.HAND_PRESS:
        return False
    return by_equality(physical.folding(a), physical.folding(b)) is DIFFERENT


def _recordings_differ(a: Description, b: Description) -> int:
    if {Material.SOUND, Material.VIDEO}.isdisjoint(a.materials):
        return 0
    return (recordings.running_time(a, b) is CLOSE) + (recordings.performers(a, b) is CLOSE)


def _settled(a: Description, b: Description) -> bool:
    if extent.extent(a, b) is SAME and physical.extent(a).longest >= TELLING_PAGES:
        return True
    numbered = (numbers.publisher_number, numbers.document_number, series.series_number)
    return numbers.vouched(a, b) or any(grade(a, b) is SAME for grade in numbered)


# By the codes that evidence stores.
DOUBTS = {
    "title": Doubt(Message("one title has more words"), _title),
    "recording": Doubt(
        Message("the running time or a performer is not the same"), _recordings_differ
    ),
    "date": Doubt(Message("the dates are near, but not the same"), _date),
    "edition": Doubt(Message("the edition is stated differently, or only once"), _edition),
    "pages": Doubt(
        Message("the pages are counted differently"), lambda a, b: extent.extent(a, b) is CLOSE
    ),
    "volumes": Doubt(
        Message("the volumes are bound differently"), lambda a, b: extent.volumes(a, b) is CLOSE
    ),
    "size": Doubt(
        Message("the height is not the same"), lambda a, b: extent.size(a, b) is DIFFERENT
    ),
    "place": Doubt(Message("another town is named"), lambda a, b: imprint.place(a, b) is CLOSE),
    "publisher": Doubt(
        Message("the publisher is named differently"), lambda a, b: imprint.publisher(a, b) is CLOSE
    ),
    "author": Doubt(
        Message("another name comes first"),
        lambda a, b: authors.rival_authors(a, b) or authors.author(a, b) is CLOSE,
    ),
    "folding": Doubt(
        Message("the sheets are folded differently"), lambda a, b: 2 * _other_format(a, b)
    ),
    "series": Doubt(
        Message("another series is named"), lambda a, b: series.series(a, b) is DIFFERENT
    ),
}
