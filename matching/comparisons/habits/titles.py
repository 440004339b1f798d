"""Titles, parts and editions, wherever in the record each cataloguer put them."""

from collections.abc import Collection, Iterable

from matching.comparisons.grade import (
    CLOSE,
    DIFFERENT,
    MISSING,
    SAME,
    Grade,
    best,
    in_two_scripts,
    per_pair,
    worst,
)
from records.description import music, titles
from records.description.description import Description
from records.description.numbers import designation
from records.description.spelling import lacking, terms
from records.description.words import Words

# In a romanised title, one word in so many may differ by more than its spelling.
SLIPS = 8
# Inside a longer title than this, a number is only another word.
BRIEF = 10


def _unexplained(words: Words, own: Description, other: Description) -> Words:
    """The words that are nowhere on the other's title page, or in its names and series."""
    romanised = own.is_romanised or other.is_romanised
    left = lacking(words, titles.title_page(other), romanised=romanised)
    if left and len(left) < len(words):
        left = lacking(left, titles.surroundings(other), romanised=romanised)
    return left


def _same_in_script(a: Description, b: Description) -> bool:
    """Romanisations differ, and some records have only the original script."""
    one, other = titles.script_title(a).whole, titles.script_title(b).whole
    if not (one or other):
        return False
    one, other = one or titles.title(a).whole, other or titles.title(b).whole
    return not (lacking(one, other) or lacking(other, one))


def _slips(a: Description, b: Description, *sides: tuple[Words, Words]) -> bool:
    """Each side is a title's words, and those of them that the other record lacks."""
    return (a.is_romanised or b.is_romanised) and all(
        len(left) * SLIPS <= len(words) and all(map(str.isalpha, left)) for words, left in sides
    )


def is_shortened(a: Description, b: Description) -> bool:
    """Whether a long title page was transcribed with omissions, as old ones are."""
    marked = any("..." in each.text("title") for each in (a, b))
    return marked and "serial" not in (a.issuance, b.issuance)


@per_pair
def title(a: Description, b: Description) -> Grade:
    one, other = titles.title(a).proper, titles.title(b).proper
    if not one or not other:
        return MISSING
    if one == other or _same_in_script(a, b):
        return SAME
    ours, theirs = _unexplained(one, a, b), _unexplained(other, b, a)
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
def full_title(a: Description, b: Description) -> Grade:
    one, other = titles.title(a), titles.title(b)
    if not one.whole or not other.whole:
        return MISSING
    if one.whole == other.whole or _same_in_script(a, b):
        return SAME
    ours, theirs = _unexplained(one.whole, a, b), _unexplained(other.whole, b, a)
    if not ours or not theirs:
        return CLOSE if ours or theirs else SAME
    for own, left, rival in ((one, ours, other), (other, theirs, one)):
        if not rival.parallel and set(left) <= set(own.parallel):
            return CLOSE
    return CLOSE if _slips(a, b, (one.whole, ours), (other.whole, theirs)) else DIFFERENT


def _not_among(words: Iterable[str], held: Collection[str]) -> set[str]:
    """The end of a span of years is written with two digits or with four."""
    known = {form for word in held for form in (word, word[2:] if len(word) == 4 else word)}
    numbers = (word for word in words if word.isdecimal() and word not in known)
    return {each for each in numbers if len(each) != 4 or each[2:] not in held}


def _nowhere_in(numbers: set[str], other: Description) -> set[str]:
    """Those that the other record does not have even as its date or in its series."""
    return numbers and _not_among(numbers, (*titles.surroundings(other), *map(str, other.years)))


def title_numbers(a: Description, b: Description) -> Grade:
    """Close is a sequel's number, or a year, in one title proper only."""
    one, other = titles.title(a), titles.title(b)
    if one.whole == other.whole:
        return SAME if any(map(str.isdecimal, one.whole)) else MISSING
    if not one.whole or not other.whole:
        return MISSING
    ours = _not_among(one.whole, titles.title_page(b))
    theirs = _not_among(other.whole, titles.title_page(a))
    if ours and theirs:
        return DIFFERENT if _nowhere_in(ours, b) or _nowhere_in(theirs, a) else MISSING
    own, rival, extra = (a, b, ours) if ours else (b, a, theirs)
    proper = titles.title(own).proper
    telling = extra.intersection(proper if len(proper) <= BRIEF else (proper[0], proper[-1]))
    opus = music.work_numbers(own).get("opus", ()) if telling else ()
    return CLOSE if _nowhere_in(telling.difference(opus), rival) else MISSING


@per_pair
def part(a: Description, b: Description) -> Grade:
    """Close means that only one of the two is a part."""
    numbered = _part_numbers(a, b)
    if numbered is DIFFERENT or not (a.part_name or b.part_name):
        return numbered
    left = [_unexplained(terms(x.text("part_name")), x, y) for x, y in ((a, b), (b, a))]
    if all(left) and not _same_in_script(a, b):
        return DIFFERENT
    if any(left) and numbered is not SAME and not _same_in_script(a, b):
        return CLOSE
    return SAME


def _part_numbers(a: Description, b: Description) -> Grade:
    one, other = titles.parts(a), titles.parts(b)
    grades = []
    for kind in one.keys() | other.keys():
        if kind in one and kind in other:
            grades.append(SAME if one[kind] == other[kind] else DIFFERENT)
            continue
        numbers, whole = (one[kind], b) if kind in one else (other[kind], a)
        placed = (
            n
            for text in whole.every("series_number") + whole.every("host_place")
            for n in designation(text)
        )
        grades.append(SAME if numbers <= {*titles.title_page(whole), *placed} else CLOSE)
    return worst(grades)


def variant(a: Description, b: Description) -> Grade:
    """Different if one is a draft, a summary or the like, and the other does not say that it is."""
    one, other = titles.version_marks(a), titles.version_marks(b)
    if one == other:
        return SAME if one else MISSING
    return DIFFERENT if one - titles.version_words(b) or other - titles.version_words(a) else SAME


@per_pair
def edition(a: Description, b: Description) -> Grade:
    """Close is one number with other words, or a later or a named edition on one side only."""
    one, other = titles.edition(a), titles.edition(b)
    stated = [each for each in (one, other) if each.number or each.words]
    if len(stated) < 2:
        return CLOSE if stated and (stated[0].number > 1 or stated[0].words) else MISSING
    if one == other:
        return SAME
    if one.number and other.number:
        years = [{word for word in each.words if word.isdecimal()} for each in (one, other)]
        return (
            CLOSE
            if one.number == other.number and not (all(years) and years[0].isdisjoint(years[1]))
            else DIFFERENT
        )
    if not one.words or not other.words or in_two_scripts(one.words, other.words):
        return CLOSE
    romanised = a.is_romanised or b.is_romanised
    ours = lacking(one.words, other.words, romanised=romanised, short=True)
    theirs = lacking(other.words, one.words, romanised=romanised, short=True)
    if ours and theirs:
        return DIFFERENT
    return CLOSE if ours or theirs or one.number != other.number else SAME


def _series(d: Description) -> list[Words]:
    return [terms(text.partition(" / ")[0]) for text in d.every("series") + d.every("host")]


def by_terms(one: Words, other: Words, *, romanised: bool = False) -> Grade:
    """Close if one is a shorter form of the other."""
    if one == other:
        return SAME if one else MISSING
    if not one or not other or in_two_scripts(one, other):
        return MISSING
    ours = lacking(one, other, romanised=romanised, short=True)
    theirs = lacking(other, one, romanised=romanised, short=True)
    return DIFFERENT if ours and theirs else CLOSE if ours or theirs else SAME


@per_pair
def series(a: Description, b: Description) -> Grade:
    """A series, or the work that the record is a part of."""
    ours = _series(a)
    romanised = a.is_romanised or b.is_romanised
    return best(
        {by_terms(x, y, romanised=romanised) for y in (_series(b) if ours else ()) for x in ours}
    )


def _series_numbers(d: Description) -> set[Words]:
    texts = d.every("host_place") if d.issuance != "article" else ()
    return d.series_numbers.union(filter(None, map(designation, texts)))


@per_pair
def series_number(a: Description, b: Description) -> Grade:
    one = _series_numbers(a)
    if not one or not (other := _series_numbers(b)):
        return MISSING
    if one & other:
        return SAME
    if any(set(x) <= set(y) or set(y) <= set(x) for x in one for y in other):
        return CLOSE
    return DIFFERENT if series(a, b) is not DIFFERENT else MISSING


def language(a: Description, b: Description) -> Grade:
    """Close if one is in several languages, and the other is coded as one of them."""
    one, other = titles.languages(a), titles.languages(b)
    if not one or not other:
        return MISSING
    return (
        SAME if one[0] == other[0] else CLOSE if one[0] in other or other[0] in one else DIFFERENT
    )
