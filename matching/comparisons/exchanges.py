"""Titles so alike that they are graded as one, in which a word has yet become another.

No dictionary says that "devátý" and "desátý" are both words. But a letter dropped, doubled or
transposed seldom makes another word, and one put in the place of another often does.
"""

from itertools import pairwise

lazy from rapidfuzz import fuzz
lazy from rapidfuzz.distance import OSA, Postfix

from matching.comparisons import extent, numbers, titles
from matching.comparisons.grade import MISSING, SAME
from records.description.description import Description
from records.description.spelling import akin, is_changed, lacking, tokens
from records.description.titles import languages, script_title, title, variants
from records.description.words import Words

# Their scripts leave the vowels to the cataloguer, and tell letters apart by a dot.
_UNVOWELLED = frozenset({"ara", "per", "urd", "ota", "pus", "heb", "yid", "syr"})
# Two words that are less alike than this, in percent, are no two readings of one.
UNLIKE = 50


def is_exchanged(a: Description, b: Description) -> bool:
    """Whether a word was changed or moved, and no shared number shows that to be a slip."""
    # The two halves of a dictionary may share an ISBN.
    if _is_swapped(a, b) or (_is_reworded(a, b) and not numbers.vouched(a, b)):
        return True
    if not _differs_in_script(a, b):
        return False
    # One book is catalogued in traditional characters and in simplified ones.
    return not (numbers.vouched(a, b) and extent.extent(a, b) in (SAME, MISSING))


def _is_reworded(a: Description, b: Description) -> bool:
    one, other = title(a).whole, title(b).whole
    if one == other or one in variants(b) or other in variants(a):
        return False
    if script_title(a).whole and script_title(a).whole == script_title(b).whole:
        return False
    if _has_changed_word(one, other, a, b):
        return True
    # A long title in a language that is romanised is forgiven a whole word.
    ours, theirs = titles.unexplained(one, a, b), titles.unexplained(other, b, a)
    return _are_unlike(ours, theirs, a, b) and titles.are_slips(a, b, (one, ours), (other, theirs))


def _differs_in_script(a: Description, b: Description) -> bool:
    """科学 and 化学 are both "kagaku"."""
    one, other = script_title(a).whole, script_title(b).whole
    if one == other or not one or not other:
        return False
    ours, theirs = lacking(one, other), lacking(other, one)
    return _has_changed_word(one, other, a, b) or _are_unlike(ours, theirs, a, b)


def _is_unvowelled(a: Description, b: Description) -> bool:
    return not _UNVOWELLED.isdisjoint(languages(a)[:1] + languages(b)[:1])


def _said(d: Description) -> Words:
    """Small words too."""
    return tokens(" ".join(map(d.text, ("title", "subtitle", "part_name"))))


def _has_changed_word(one: Words, other: Words, a: Description, b: Description) -> bool:
    if _is_unvowelled(a, b):
        return False
    romanised = a.is_romanised or b.is_romanised
    # "Acatalogue" has only lost a space.
    joined = {x + y for each in (a, b) for x, y in pairwise(_said(each))}
    theirs = set(other).difference(one, joined)
    for word in set(one).difference(other, joined):
        near = [
            each
            for each in theirs
            if OSA.distance(word, each, score_cutoff=3) <= 3
            and akin(word, each, romanised=romanised)
        ]
        if near and all(is_changed(word, each) for each in near):
            return True
    return False


def _are_unlike(ours: Words, theirs: Words, a: Description, b: Description) -> bool:
    """Whether each has words of its own, and they are not the other's misread."""
    if not ours or not theirs:
        return False
    shorter, longer = sorted(("".join(ours), "".join(theirs)), key=len)
    if not _is_unvowelled(a, b) and (ending := Postfix.similarity(shorter, longer)):
        # Two words in one place of a sentence have one inflection: пятого and шестого.
        shorter, longer = shorter[:-ending] or shorter, longer[:-ending] or longer
    return fuzz.ratio(shorter, longer) < UNLIKE and fuzz.partial_ratio(shorter, longer) < 75


def _is_swapped(a: Description, b: Description) -> bool:
    """Whether just two words have changed places, as in "English-Polish" and "Polish-English".

    Cataloguers do move a number, and disagree on which of two titles comes first.
    """
    one, other = title(a), title(b)
    if one.whole == other.whole:
        return False
    shared = set(_said(a)).intersection(_said(b))
    ours, theirs = (dict.fromkeys(w for w in _said(each) if w in shared) for each in (a, b))
    moved = [x for x, y in zip(ours, theirs, strict=True) if x != y]
    if len(moved) != 2 or not set(moved) <= set(one.whole).intersection(other.whole):
        return False
    if moved[0].isdecimal() != moved[1].isdecimal():
        return False
    return not any(
        (moved[0] in words) != (moved[1] in words)
        for each in (one, other)
        for words in (each.proper, each.parallel)
    )
