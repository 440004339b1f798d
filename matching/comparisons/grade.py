from collections.abc import Callable, Collection, Mapping, Set
from enum import StrEnum
from functools import wraps

from records.description.description import Description
from records.description.words import Words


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


Grader = Callable[[Description, Description], Grade]


def per_pair[G: Callable[..., Grade]](grade: G) -> G:
    """Remember the grade while one pair is being compared: several comparisons ask for it."""

    @wraps(grade)
    def recall(a: Description, b: Description, *, habits: bool = True) -> Grade:
        if not habits:
            return grade(a, b, habits=False)
        partner, known = a.compared
        if partner != b.serial:
            known = {}
            a.compared = b.serial, known
        if grade not in known:
            known[grade] = grade(a, b)
        return known[grade]  # type: ignore[return-value]

    return recall  # type: ignore[return-value]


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
