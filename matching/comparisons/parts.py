"""The number and name of a part, in whichever subfield each cataloguer put them."""

import re
from itertools import pairwise

from matching.comparisons.grade import CLOSE, DIFFERENT, SAME, Grade, per_pair, worst
from matching.comparisons.titles import same_in_script, unexplained
from records.description import titles
from records.description.description import Description
from records.description.numbers import designation
from records.description.spelling import terms, tokens
from records.description.words import Words
from records.folding import fold

_STOP = re.compile(r"[.,:;=/()\[\]–-]")
# One letter that abbreviates a label, as in "Т. 2, ч. 1", and so is no part of the number.
_CAPTION = re.compile(r"(?:^|[\d,.] )([^\W\da-zA-Z])\. ?(?=\d|[IVX]+\b)")


@per_pair
def part(a: Description, b: Description) -> Grade:
    """Grade the parts' numbers and names. Close means that only one of the two is a part."""
    numbered = _part_numbers(a, b)
    if numbered is DIFFERENT and _in_order(a) == _in_order(b):
        return SAME
    if numbered is DIFFERENT or not (a.text("part_name") or b.text("part_name")):
        return numbered
    left = [unexplained(terms(x.text("part_name")), x, y) for x, y in ((a, b), (b, a))]
    if all(left) and not same_in_script(a, b):
        return DIFFERENT
    if any(left) and numbered is not SAME and not same_in_script(a, b):
        return CLOSE
    return SAME


def _in_order(d: Description) -> Words:
    """The title's words, wherever the subfields divide them."""
    return tokens(" ".join(map(d.text, ("title", "subtitle", "part_number", "part_name"))))


def _without_captions(d: Description) -> titles.Designations:
    captions = set(map(fold, _CAPTION.findall(d.text("part_number"))))
    return {kind: numbers - captions for kind, numbers in titles.parts(d).items()}


def _part_numbers(a: Description, b: Description) -> Grade:
    one, other = _without_captions(a), _without_captions(b)
    grades = []
    for kind in one.keys() | other.keys():
        if kind in one and kind in other:
            grades.append(SAME if one[kind] == other[kind] else DIFFERENT)
            continue
        numbers, own, whole = (one[kind], a, b) if kind in one else (other[kind], b, a)
        grades.append(SAME if all(_is_numbered(whole, n, own) for n in numbers) else CLOSE)
    return worst(grades)


def _is_numbered(d: Description, number: str, like: Description) -> bool:
    """Whether the record has the number that `like` gives its part, as the number of a part.

    "For two flutes" does not make it volume 2, and nor does a "Symphony no. 2" that both have.
    """
    placed = d.every("series_number") + d.every("host_place")
    if any(number in designation(text) for text in placed):
        return True
    ours, theirs = _in_order(d), _in_order(like)
    if ours.count(number) < theirs.count(number):
        return any(number in each for each in _elsewhere(d))
    labelled = (*titles.parts(d).values(), d.part_number, *_elsewhere(d))
    if any(number in each for each in labelled) or _after(number, ours) & _after(number, theirs):
        return True
    texts = map(d.text, ("title", "subtitle", "part_name"))
    return any(tokens(phrase)[-1:] == (number,) for text in texts for phrase in _STOP.split(text))


def _elsewhere(d: Description) -> list[frozenset[str]]:
    """The parts that are numbered outside the title."""
    texts = (d.text("responsibility"), d.text("edition"), *d.in_script("245", "abnp"))
    return [numbers for text in texts for numbers in titles.designations(text).values()]


def _after(number: str, words: Words) -> set[str]:
    return {following for word, following in pairwise(words) if word == number}
