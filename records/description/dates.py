"""When a thing was published, and how sure the cataloguer was."""

import re
from dataclasses import dataclass
from functools import lru_cache

from records.description import numbers
from records.description.description import Description, remembered
from records.description.vocabulary import Terms
from records.folding import fold
from records.record import Flavour

_APPROXIMATELY = Terms("approximately")
_DECADE = re.compile(r"(?<!\d)(1[4-9]|20)(\d?)(?:[-_u?]|\.\.|\.\]|\.$)")
_SUPPLIED = re.compile(r"\[[^\]]*\d{4}|\d{4}[^\[]*\]|\(\d{4}\)")
_COPYRIGHT = re.compile(
    r"©|℗|\b(?:[cp]|cop|copyright|dl|d\. ?l|impr|dép|dep)[. ]*\d{4}", re.IGNORECASE
)
_HIJRI = re.compile(r"(?<!\d)1[0-4]\d\d(?!\d)")
_SPAN = re.compile(
    r"(\d{4})\D{0,3}(?:-|/|\b(?:and|und|et|e|y|or|oder|ou)\b)\D{0,3}(\d{4}|\d\d)(?!\d)"
)
# The languages whose books are dated by the Hijra, and how many years a date may then be out.
_HIJRI_LANGUAGES = frozenset({"ara", "per", "ota", "urd", "pus", "kur", "snd"})
SUPPLIED, GUESSED = 2, 5


@dataclass(frozen=True, slots=True)
class Date:
    """Published from `first` to `last`, or at some time between, give or take `slack` years.

    `others` are the years of copyright and printing. `first` is 0 if unknown.
    """

    first: int = 0
    last: int = 0
    slack: int = 0
    others: frozenset[int] = frozenset()


@remembered
def date(d: Description) -> Date:
    stated = " ".join(d.every("date"))
    coded = d.text("coded_year"), d.text("coded_second_year")
    marc21 = d.described.flavour is Flavour.MARC21
    kind = d.described.control("008")[6:7] if marc21 else ""
    announced = d.described.leader[17:18] in (("8", "5") if marc21 else ("2",))
    return _date(stated, *coded, kind, d.language in _HIJRI_LANGUAGES, announced)


@lru_cache(maxsize=5000)
def _date(stated: str, coded: str, second: str, kind: str, hijri: bool, announced: bool) -> Date:
    earliest = 1500 if hijri else 0
    years = [year for year in numbers.years(stated) if year > earliest]
    own, later = ([y for y in numbers.years(text) if y > earliest] for text in (coded, second))
    first = next(iter(own or years), 0)
    hijra = _HIJRI.search(f"{stated} {coded}") if hijri else None
    if not first and hijra:
        # Persian books count solar years from the same start.
        lunar, solar = int(int(hijra[0]) * 0.970229 + 621.57), int(hijra[0]) + 621
        return Date(lunar, lunar, 1, frozenset({solar, solar + 1, lunar + 1}))
    decade = _DECADE.search(stated) if not years else None
    if decade := decade or (None if first else _DECADE.match(coded)):
        start = int((decade[1] + decade[2]).ljust(4, "0"))
        return Date(start, start + (9 if decade[2] else 99), SUPPLIED)
    if not first:
        return Date()
    last = max(first, *later) if later and kind in ("m", "q", "i", "k") else first
    if span := _SPAN.search(stated):
        end = int(span[1][: 4 - len(span[2])] + span[2])
        last = max(last, end) if int(span[1]) == first and end < 2100 else last
    if kind == "q" or "?" in stated or _APPROXIMATELY.find(fold(stated)):
        slack = GUESSED
    elif hijra:
        slack = 1
    elif _SUPPLIED.search(stated) and not _COPYRIGHT.search(stated):
        slack = SUPPLIED
    else:
        slack = int(announced or _COPYRIGHT.search(stated) is not None)
    return Date(first, last, slack, frozenset({*years, *(later if kind == "t" else ())}))


@remembered
def day(d: Description) -> str:
    """The month and day of a performance or an issue, where they are coded."""
    coded = d.described.control("008")[6:15] if d.described.flavour is Flavour.MARC21 else ""
    return coded[5:].rstrip(" u|") if coded[:1] == "e" else ""


@dataclass(frozen=True, slots=True)
class Run:
    """The years in which a serial may have begun, and those in which it may have ended."""

    began: range
    ended: range


@remembered
def run(d: Description) -> Run:
    began = d.text("coded_year")
    if not began.strip(" |u") and (stated := numbers.years(d.text("numbering") or d.text("date"))):
        began = str(stated[0])
    return Run(_possible(began), _possible(d.text("coded_second_year")))


def _possible(coded: str) -> range:
    """ "199u" is any year of a decade. A serial that is still current may end in any year."""
    known = re.match(r"(?:1[4-9]|20)[0-9]{0,2}", coded)
    if not known:
        return range(10_000)
    return range(int(known[0].ljust(4, "0")), int(known[0].ljust(4, "9")) + 1)


@remembered
def meeting(d: Description) -> dict[str, frozenset[str]]:
    found = {
        "no.": frozenset(
            n for text in d.every("meeting_number") for n in numbers.designation(text)
        ),
        "year": frozenset(map(str, numbers.years(" ".join(d.every("meeting_date"))))),
    }
    return {kind: values for kind, values in found.items() if values}
