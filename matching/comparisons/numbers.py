"""Two numbers of one kind that disagree mark two publications, unless one replaced the other."""

from collections.abc import Iterable

from matching.comparisons.extent import extent
from matching.comparisons.grade import CLOSE, DIFFERENT, MISSING, SAME, Grade, best, per_pair
from matching.comparisons.later_versions import one_address
from records.description import standard_numbers as read
from records.description.description import Description
from records.description.standard_numbers import Numbers


def _one_kind(one: Numbers, other: Numbers) -> Grade:
    if not one.current or not other.current:
        return MISSING
    if one.current & other.current:
        return SAME
    return MISSING if one.current & other.former or other.current & one.former else DIFFERENT


def _kinds(ours: Iterable[Numbers], theirs: Iterable[Numbers]) -> Grade:
    """Close if one kind agrees and another does not."""
    grades = set(map(_one_kind, ours, theirs, strict=False))
    if DIFFERENT in grades:
        return CLOSE if SAME in grades else DIFFERENT
    return SAME if SAME in grades else MISSING


@per_pair
def identifier(a: Description, b: Description) -> Grade:
    return _kinds(read.standard(a), read.standard(b))


@per_pair
def product_number(a: Description, b: Description) -> Grade:
    return _kinds(read.products(a), read.products(b))


@per_pair
def oclc_number(a: Description, b: Description) -> Grade:
    return _one_kind(read.oclc(a), read.oclc(b))


@per_pair
def document_number(a: Description, b: Description, *, habits: bool = True) -> Grade:
    """Grade government and report numbers; without `habits`, publishers' numbers too.

    A file is reclassed, or its number corrected. Its pages show that it is no series' page.
    """
    grade = _kinds(read.documents(a), read.documents(b))
    if not habits:
        return best((grade, publisher_number(a, b)))
    if grade in (CLOSE, DIFFERENT) and one_address(a, b) and extent(a, b) is SAME:
        return MISSING
    return grade


@per_pair
def publisher_number(a: Description, b: Description) -> Grade:
    """Close if only the label's prefix or a suffix differs, or if the barcodes agree."""
    one, other = read.publisher_numbers(a), read.publisher_numbers(b)
    if not one or not other:
        return MISSING
    ours, theirs = ({each.replace(" ", "") for each in side} for side in (one, other))
    if ours & theirs:
        return SAME
    within = any(f" {x} " in f" {y} " or f" {y} " in f" {x} " for x in one for y in other)
    prefixed = any(min(len(x), len(y)) > 4 and (x in y or y in x) for x in ours for y in theirs)
    return CLOSE if within or prefixed or product_number(a, b) is SAME else DIFFERENT


def vouched(a: Description, b: Description) -> bool:
    """Whether they share a number that only one publisher could have given."""
    return SAME in (identifier(a, b), product_number(a, b), oclc_number(a, b))
