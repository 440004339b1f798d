"""Titles. A word left out is a cataloguer's economy; a word exchanged is another book."""

from collections.abc import Collection, Iterable

lazy from rapidfuzz import fuzz

from matching.comparisons.grade import (
    CLOSE,
    DIFFERENT,
    MISSING,
    SAME,
    Grade,
    in_two_scripts,
    per_pair,
)
from records.description import music, titles
from records.description.description import Description
from records.description.spelling import lacking, redivided, tokens
from records.description.words import Words

# In a romanised title, one word in so many may differ by more than its spelling.
SLIPS = 8

# Inside a longer title than this, a number is only another word.
BRIEF = 10


def unexplained(words: Words, own: Description, other: Description, habits: bool = True) -> Words:
    """The words that are nowhere on the other's title page, or in its names and series."""
    romanised = habits and (own.is_romanised or other.is_romanised)
    left = lacking(words, titles.title_page(other), romanised=romanised)
    if habits and left and len(left) < len(words):
        left = lacking(left, titles.surroundings(other), romanised=romanised)
        if left and romanised:
            said = (
                tokens(f"{each.text('title')} {each.text('subtitle')}") for each in (own, other)
            )
            divided = redivided(*said)
            left = tuple(word for word in left if word not in divided)
    return left


def same_in_script(a: Description, b: Description) -> bool:
    """Romanisations differ, and some records have only the original script."""
    one, other = titles.script_title(a).whole, titles.script_title(b).whole
    if not (one or other):
        return False
    one, other = one or titles.title(a).whole, other or titles.title(b).whole
    return not (lacking(one, other) or lacking(other, one))


def are_slips(a: Description, b: Description, *sides: tuple[Words, Words]) -> bool:
    """Each side is a title's words, and those of them that the other record lacks."""
    return (a.is_romanised or b.is_romanised) and all(
        len(left) * SLIPS <= len(words) and all(map(str.isalpha, left)) for words, left in sides
    )


def is_shortened(a: Description, b: Description) -> bool:
    """Whether a long title page was transcribed with omissions, as old ones are."""
    marked = any("..." in each.text("title") for each in (a, b))
    return marked and "serial" not in (a.issuance, b.issuance)


@per_pair
def title(a: Description, b: Description, *, habits: bool = True) -> Grade:
    one, other = titles.title(a).proper, titles.title(b).proper
    if not one or not other:
        return MISSING
    if one == other or same_in_script(a, b):
        return SAME
    ours, theirs = unexplained(one, a, b, habits), unexplained(other, b, a, habits)
    if not ours and not theirs:
        return SAME
    if not ours or not theirs:
        return CLOSE
    # Whether a word of a long title is a slip or a substitute is for `full_title` to say.
    shares = len(ours) / len(one), len(theirs) / len(other)
    if max(shares) * SLIPS <= 1 or (is_shortened(a, b) and min(shares) <= 1 / 3):
        return CLOSE
    return CLOSE if one in titles.variants(b) and other in titles.variants(a) else DIFFERENT


@per_pair
def full_title(a: Description, b: Description, *, habits: bool = True) -> Grade:
    one, other = titles.title(a), titles.title(b)
    if not one.whole or not other.whole:
        return MISSING
    if one.whole == other.whole or same_in_script(a, b):
        return SAME
    ours, theirs = unexplained(one.whole, a, b, habits), unexplained(other.whole, b, a, habits)
    if not ours or not theirs:
        return CLOSE if ours or theirs else SAME
    if not habits:
        return DIFFERENT
    for own, left, rival in ((one, ours, other), (other, theirs, one)):
        if not rival.parallel and set(left) <= set(own.parallel):
            return CLOSE
    return CLOSE if are_slips(a, b, (one.whole, ours), (other.whole, theirs)) else DIFFERENT


def wording(a: Description, b: Description) -> Grade:
    """Letter by letter, as far as the shorter title goes."""
    one, other = sorted((" ".join(titles.title(each).whole) for each in (a, b)), key=len)
    if not one:
        return MISSING
    if one == other or same_in_script(a, b):
        return SAME
    likeness = fuzz.ratio(one, other[: len(one)])
    if likeness < 90:
        likeness = max(likeness, fuzz.token_sort_ratio(one, other))
    return SAME if likeness >= 90 else CLOSE if likeness >= 68 else DIFFERENT


def _not_among(words: Iterable[str], held: Collection[str]) -> set[str]:
    """The end of a span of years is written with two digits or with four."""
    known = {form for word in held for form in (word, word[2:] if len(word) == 4 else word)}
    numbers = (word for word in words if word.isdecimal() and word not in known)
    return {each for each in numbers if len(each) != 4 or each[2:] not in held}


def _nowhere_in(numbers: set[str], other: Description) -> set[str]:
    """Those that the other record does not have even as its date or in its series."""
    return numbers and _not_among(numbers, (*titles.surroundings(other), *map(str, other.years)))


def title_numbers(a: Description, b: Description, *, habits: bool = True) -> Grade:
    """Close is a sequel's number, or a year, in one title proper only."""
    one, other = titles.title(a), titles.title(b)
    if one.whole == other.whole:
        return SAME if any(map(str.isdecimal, one.whole)) else MISSING
    if not one.whole or not other.whole:
        return MISSING
    ours = _not_among(one.whole, titles.title_page(b))
    theirs = _not_among(other.whole, titles.title_page(a))
    if ours and theirs:
        elsewhere = habits and not (_nowhere_in(ours, b) or _nowhere_in(theirs, a))
        return MISSING if elsewhere else DIFFERENT
    own, rival, extra = (a, b, ours) if ours else (b, a, theirs)
    proper = titles.title(own).proper
    telling = extra.intersection(proper if len(proper) <= BRIEF else (proper[0], proper[-1]))
    opus = music.work_numbers(own).get("opus", ()) if telling else ()
    return CLOSE if _nowhere_in(telling.difference(opus), rival) else MISSING


def variant(a: Description, b: Description) -> Grade:
    """Different if one is a draft, a summary or the like, and the other does not say that it is."""
    one, other = titles.version_marks(a), titles.version_marks(b)
    if one == other:
        return SAME if one else MISSING
    return DIFFERENT if one - titles.version_words(b) or other - titles.version_words(a) else SAME


def by_terms(one: Words, other: Words, *, romanised: bool = False) -> Grade:
    """Close if one is a shorter form of the other."""
    if one == other:
        return SAME if one else MISSING
    if not one or not other or in_two_scripts(one, other):
        return MISSING
    ours = lacking(one, other, romanised=romanised, short=True)
    theirs = lacking(other, one, romanised=romanised, short=True)
    return DIFFERENT if ours and theirs else CLOSE if ours or theirs else SAME
