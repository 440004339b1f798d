"""Titles. A word left out is a cataloguer's economy; a word exchanged is another book."""

from rapidfuzz import fuzz

from matching.comparisons.grade import CLOSE, DIFFERENT, MISSING, SAME, Grade, by_words
from records.description.description import Description
from records.description.words import Words, unmatched


def _same_script_title(a: Description, b: Description) -> bool:
    """Romanisations differ, and some records have only the original script."""
    if not (a.script_title or b.script_title):
        return False
    return (a.script_title or a.full_title) == (b.script_title or b.full_title)


def _equal(one: Words, other: Words) -> bool:
    if abs(len(one) - len(other)) > 3:
        return False
    if "".join(one) == "".join(other):
        return True
    return not (any(unmatched(one, other)) or any(unmatched(other, one)))


def title(a: Description, b: Description) -> Grade:
    if not a.title or not b.title:
        return MISSING
    if a.title == b.title or _same_script_title(a, b):
        return SAME
    if _equal(a.title, b.title) or _equal(a.full_title, b.full_title):
        return SAME
    for one, other in ((a, b), (b, a)):
        lacking = list(unmatched(one.title, other.title_page))
        if len(lacking) * 6 <= len(one.title) or one.title in other.variant_titles:
            return CLOSE
    return DIFFERENT


def full_title(a: Description, b: Description) -> Grade:
    if not a.full_title or not b.full_title:
        return MISSING
    if a.full_title == b.full_title or _same_script_title(a, b):
        return SAME
    ours = any(unmatched(a.full_title, b.title_page))
    theirs = any(unmatched(b.full_title, a.title_page))
    if ours and theirs:
        return DIFFERENT
    return CLOSE if ours or theirs else SAME


def wording(a: Description, b: Description) -> Grade:
    """Letter by letter, as far as the shorter title goes."""
    one, other = sorted((a.joined_title, b.joined_title), key=len)
    if not one:
        return MISSING
    if one == other or _same_script_title(a, b):
        return SAME
    likeness = fuzz.ratio(one, other[: len(one)])
    if likeness < 90:
        likeness = max(likeness, fuzz.token_sort_ratio(one, other))
    return SAME if likeness >= 90 else CLOSE if likeness >= 68 else DIFFERENT


def title_numbers(a: Description, b: Description) -> Grade:
    """The year of a report or the number of a congress, which is often all that differs."""
    one = set(filter(str.isdecimal, a.full_title))
    if not one or not (other := set(filter(str.isdecimal, b.full_title))):
        return MISSING
    if one == other:
        return SAME
    return DIFFERENT if _absent(one, b) and _absent(other, a) else CLOSE


def _absent(numbers: set[str], description: Description) -> bool:
    # The end of a span of years is written with two digits or with four.
    held = {word[-2:] if len(word) == 4 else word for word in description.title_page}
    return any(each not in description.title_page and each[-2:] not in held for each in numbers)


def part(a: Description, b: Description) -> Grade:
    """Close means that only one of the two names a part."""
    named = [each.part_number + each.part_name for each in (a, b)]
    if not any(named):
        return MISSING
    if a.part_number and b.part_number and a.part_number != b.part_number:
        return DIFFERENT
    for one, other in ((named[0], b), (named[1], a)):
        if one and not any(unmatched(one, other.title_page)):
            return SAME
    if a.part_name and b.part_name:
        agree = by_words(a.part_name, b.part_name) is SAME
        return SAME if agree else DIFFERENT
    return SAME if a.part_number and b.part_number else CLOSE


def series(a: Description, b: Description) -> Grade:
    if not a.series or not b.series:
        return MISSING
    grades = {by_words(one, other) for one in a.series for other in b.series}
    return SAME if SAME in grades else CLOSE if CLOSE in grades else DIFFERENT


def series_number(a: Description, b: Description) -> Grade:
    if not a.series_numbers or not b.series_numbers:
        return MISSING
    if a.series_numbers & b.series_numbers:
        return SAME
    pairs = [(set(one), set(other)) for one in a.series_numbers for other in b.series_numbers]
    if any(one <= other or other <= one for one, other in pairs):
        return CLOSE
    return DIFFERENT if series(a, b) is not DIFFERENT else MISSING
