from collections.abc import Callable, Collection, Mapping, Set
from enum import StrEnum
from functools import lru_cache, wraps

from records.description.description import Description
from records.description.words import Words, unmatched


class Grade(StrEnum):
    SAME = "same"
    CLOSE = "close"
    DIFFERENT = "different"
    MISSING = "missing"


SAME, CLOSE, DIFFERENT, MISSING = Grade


def best(grades: Collection[Grade]) -> Grade:
    for grade in (SAME, CLOSE, DIFFERENT):
        if grade in grades:
            return grade
    return MISSING


def by_equality(one: object, other: object) -> Grade:
    if not one or not other:
        return MISSING
    return SAME if one == other else DIFFERENT


def by_overlap(one: Collection[object], other: Collection[object]) -> Grade:
    if not one or not other:
        return MISSING
    return SAME if any(each in other for each in one) else DIFFERENT


def in_two_scripts(one: Words, other: Words) -> bool:
    """A name and its romanisation share no word, which does not make them different."""
    return _has_latin(one) != _has_latin(other)


def _has_latin(text: Words) -> bool:
    return any(word.isascii() and not word.isdigit() for word in text) or "".join(text).isdigit()


# The same few bodies, series and places meet again and again.
@lru_cache(maxsize=5000)
def by_words(one: Words, other: Words) -> Grade:
    """Same if one is a shorter form of the other; close if they share half of the shorter."""
    if not one or not other or in_two_scripts(one, other):
        return MISSING
    if one == other:
        return SAME
    shorter, longer = sorted((one, other), key=len)
    lacking = len(list(unmatched(shorter, longer, short=True)))
    return SAME if not lacking else CLOSE if lacking * 2 <= len(shorter) else DIFFERENT


Grader = Callable[[Description, Description], Grade]


def per_pair(grade: Grader) -> Grader:
    """Remember the grade while one pair is being compared: several comparisons ask for it."""

    @wraps(grade)
    def recall(a: Description, b: Description) -> Grade:
        partner, known = a.compared
        if partner != b.serial:
            known = {}
            a.compared = b.serial, known
        if grade not in known:
            known[grade] = grade(a, b)
        return known[grade]  # type: ignore[return-value]

    return recall


def by_sets(one: Set[object], other: Set[object]) -> Grade:
    """Close if one is part of the other."""
    if not one or not other:
        return MISSING
    return SAME if one == other else CLOSE if one < other or other < one else DIFFERENT


def worst(grades: Collection[Grade]) -> Grade:
    return next((grade for grade in (DIFFERENT, CLOSE, SAME) if grade in grades), MISSING)


def by_kind(read: Callable[[Description], Mapping[str, Set[str]]]) -> Grader:
    """Different if the two disagree on any kind of value that both give."""

    def grade(a: Description, b: Description) -> Grade:
        one, other = read(a), read(b)
        return worst([by_overlap(one[kind], other[kind]) for kind in one.keys() & other.keys()])

    return grade
