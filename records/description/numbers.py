"""Years, pages, volumes, sizes and editions, out of the text they are transcribed in."""

import math
import re
from dataclasses import dataclass
from functools import lru_cache

from records.description.words import Words, roman, words
from records.folding import fold

_YEAR = re.compile(r"(?<!\d)(1[4-9]\d\d|20\d\d)(?!\d)")
_ROMAN_YEAR = re.compile(r"\bM[MDCLXVI. ]{3,}", re.IGNORECASE)
_NUMBER = re.compile(r"\d{1,6}")
_VOLUMES = re.compile(
    r"(?<![\d,])(\d{1,3})\]? ?(?:v\b|vols?\b|volumes?\b|bde?\b|bande\b|bände\b|t\b|tomes?\b|"
    r"tomos?\b|pts?\b|parts\b|dl\b|册|冊|卷)"
)
_OPEN_SET = re.compile(r"\s*(?:v\.?|vols?\.?|volumes)(?:\s|$|[<(])")
_CARRIERS = re.compile(
    r"^\W*\d+ (?:online|electronic|microfi\w+|microopaque|computer|videod\w+|videoc\w+|dvd|cd|"
    r"audio|sound|vocal score|score|atlas|ressource|recurso|v\b|vol|sheet|map|poster|portfolio)\w*"
)
_NOT_PAGES = re.compile(
    r"\[?(?<!\d)\d+\]? ?(?:p\. ?l\b|cm\b|mm\b|min\b|frames|fr\.|(?:fold\w*\.? )?(?:unnumbered )?"
    r"(?:(?:leaves|leaf|pages|p\.|l\.|f\.) (?:of|de) )?(?:plates?|pl\b|maps?|illus|ports?\b))"
)
# Typewriters had no figure one.
_TYPED_ONE = re.compile(r"l(?<=\dl)(?=\d| ?p\b)")
_PRELIMINARIES = re.compile(r"(?<![a-z.])([ivxl]+)(?:\]?,| ?p\b| pages)")
_MEASURE = re.compile(r"(\d{1,4}(?:[.,]\d)?)(?:[^a-z]*?(?:x[^a-z]*)?)(cm|mm|in)\b")
# _MEASURE reads on from every digit, so its work grows with the square of the text.
_LONGEST_SIZE = 300
_EDITION_NOISE = frozenset(
    """ed edition edn eds aufl auflage ausg ausgabe edicion edizione edicao izd wyd uitg druk
    dr doctor uppl utg udg ban han 版 第 изд издание""".split()  # noqa: SIM905
)
_PRINTING = re.compile(r"\b\w+\.? (?:print(?:ing)?|impr(?:ession)?|thousand|tirage|reimpr\w*)\b")
_CJK_DIGITS = str.maketrans("初一二三四五六七八九", "1123456789")


def years(text: str) -> list[int]:
    if found := _YEAR.findall(text):
        return list(map(int, found))
    numerals = (roman(re.sub(r"[. ]", "", each.lower())) for each in _ROMAN_YEAR.findall(text))
    return [year for year in numerals if 1450 < year < 2100]


@dataclass(frozen=True, slots=True)
class Extent:
    """`pages` holds every run of pages; `volumes` is 0 if unknown, and -1 for an open set."""

    pages: tuple[int, ...]
    preliminaries: int
    volumes: int
    longest: int


@lru_cache(maxsize=5000)
def extent(text: str) -> Extent:
    text = _TYPED_ONE.sub("1", text.lower())
    counted = _VOLUMES.search(text)
    paging = _NOT_PAGES.sub("", _VOLUMES.sub("", _CARRIERS.sub("", text)))
    pages = tuple(map(int, _NUMBER.findall(re.sub(r"(?<=\b\d),(?=\d{3} p)", "", paging))))
    preliminaries = _PRELIMINARIES.search(text)
    if preliminaries and max(pages, default=0) < 3:
        pages = ()  # the statement breaks off, as in "viii p., 1"
    if counted:
        volumes = int(counted[1])
    elif _OPEN_SET.match(text):
        volumes, pages = -1, ()
    else:
        volumes = 1 if pages else 0
    return Extent(
        pages, roman(preliminaries[1]) if preliminaries else 0, volumes, max(pages, default=0)
    )


@lru_cache(maxsize=5000)
def centimetres(text: str) -> int:
    """The first dimension, rounded up as cataloguers do, or 0."""
    found = _MEASURE.search(text[:_LONGEST_SIZE].lower())
    if not found:
        return 0
    return math.ceil(float(found[1].replace(",", ".")) * {"cm": 1, "mm": 0.1, "in": 2.54}[found[2]])


@dataclass(frozen=True, slots=True)
class Edition:
    """ "2nd ed., rev." is number 2 with the word "rev"."""

    number: int
    words: Words


@lru_cache(maxsize=5000)
def edition(text: str) -> Edition:
    if not text:
        return Edition(0, ())
    plain = _PRINTING.sub("", fold(text.translate(_CJK_DIGITS)))
    said = [word for word in words(plain) if word not in _EDITION_NOISE]
    number = next((word for word in said if word.isdecimal() and len(word) < 7), "")
    return Edition(int(number or 0), tuple(word for word in said if word != number))


@lru_cache(maxsize=5000)
def designation(text: str) -> Words:
    """What numbers a part: the 2 of "Vol. II" and the B of "Part B"."""
    found: list[str] = []
    if not text:
        return ()
    for word in re.findall(r"\d+|[^\W\d]+", fold(re.sub(r"(?i)\bv\.(?= ?\w)", "", text))):
        if word in ("i", "v", "x"):
            found.append(str(roman(word)))
        elif len(word) == 1 and word not in "tnp":
            found.append(word)
        else:
            found += [each for each in words(word) if each.isdecimal()]
    return tuple(found)
