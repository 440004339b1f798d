"""Years, sizes and the numbers of parts, out of the text they are transcribed in."""

import math
import re
from functools import lru_cache

from records.description.spelling import tokens
from records.description.words import Words, roman
from records.folding import fold

# In 第2巻 and 제2권 the characters are a label, and no letters of the number.
_COUNTED = re.compile(r"[第제] ?(\d+) ?[^\W\d]")
_YEAR = re.compile(r"(?<!\d)(1[4-9]\d\d|20\d\d)(?!\d)")
_ROMAN_YEAR = re.compile(r"\bM[MDCLXVI. ]{3,}", re.IGNORECASE)
_MEASURE = re.compile(r"(\d{1,4}(?:[.,]\d)?)(?:[^a-z]*?(?:x[^a-z]*)?)(cm|mm|in)\b")
# _MEASURE reads on from every digit, so its work grows with the square of the text.
_LONGEST_SIZE = 300


def years(text: str) -> list[int]:
    if found := _YEAR.findall(text):
        return list(map(int, found))
    numerals = (roman(re.sub(r"[. ]", "", each.lower())) for each in _ROMAN_YEAR.findall(text))
    return [year for year in numerals if 1450 < year < 2100]


@lru_cache(maxsize=5000)
def centimetres(text: str) -> int:
    """The first dimension, rounded up as cataloguers do, or 0."""
    found = _MEASURE.search(text[:_LONGEST_SIZE].lower())
    if not found:
        return 0
    return math.ceil(float(found[1].replace(",", ".")) * {"cm": 1, "mm": 0.1, "in": 2.54}[found[2]])


@lru_cache(maxsize=5000)
def designation(text: str) -> Words:
    """What numbers a part: the 2 of "Vol. II" and the B of "Part B"."""
    found: list[str] = []
    if not text:
        return ()
    text = _COUNTED.sub(r" \1 ", text)
    for word in re.findall(r"\d+|[^\W\d]+", fold(re.sub(r"(?i)\bv\.(?= ?\w)", "", text))):
        if word in ("i", "v", "x"):
            found.append(str(roman(word)))
        elif len(word) == 1 and word not in "tnp":
            found.append(word)
        else:
            found += [each for each in tokens(word) if each.isdecimal()]
    return tuple(found)
