"""Dividing text into words, and telling whether two words are one.

Numbers become digits however they were written, and two spellings or romanisations of a word are
one word. A word exchanged for another, however like it, is not: Iceland is not Ireland.
"""

import re
from functools import lru_cache
from itertools import pairwise

lazy from rapidfuzz import process
lazy from rapidfuzz.distance import OSA, Postfix, Prefix

from records.description.tonality import with_keys_as_words
from records.description.vocabulary import Terms
from records.description.words import STANDS_FOR, STOP_WORDS, UNSPACED, Words, prepared, roman

# After so many letters that agree, a change in the last syllable is an inflection.
STEM = 6

NUMBERS, PARTS, WORKS = Terms("numbers"), Terms("parts"), Terms("works")
_SMALL = Terms("small_words")
_ORDINAL = re.compile(r"(?<=\d)(?:st|nd|rd|th|i?eme|i?ere|er|me|re|ter?|tes|[deao])\b")
# A level such as A1 or B2 stays one word.
_DIGITS = re.compile(r"(?!(?<=\b[abc])[12]\b)0*(\d+)")
_ROMAN = re.compile(r"((?=[ivx]{2}|[ivx]e|xl|l[ivx]{2})l?[ivxl]+?)(?:e|er|ere|eme|me)?")
_ENDED_NUMERAL = re.compile(r"([ivx]+)[a-z]{1,4}")
_LETTER_NUMERALS = {"i": "1", "v": "5", "x": "10"}
_OLD_SPELLINGS = re.compile(r"(?<=[aou])e|(?<=[tr])h|(.)(?=\1)|^ال")
_SAME_SOUND = str.maketrans("yjvczىةیک", "iiukkيهيك")
_UNWRITTEN = re.compile(r"kh|(?<=a)t$|t(?=[sz])|(?<=s)c|d(?=j)|[aeiouyjwvh]")
_SAME_LETTER = str.maketrans("qczx", "ksss")
# Letters that spellings and romanisations put for one another, and the long s read as an f.
_INTERCHANGED = ("sckzq", "iyj", "uvw", "fs", "fv", "gh", "xh", "ct")
_DOUBLED = re.compile(r"(.)\1+")


@lru_cache(maxsize=20_000)
def tokens(text: str) -> Words:
    """Every word, small ones too, with numbers as digits."""
    folded = with_keys_as_words(prepared(text))
    if not folded.replace(" ", "").isalpha():
        folded = _DIGITS.sub(r" \1 ", _ORDINAL.sub("", folded))
    if not folded.isascii():
        folded = UNSPACED.sub(r" \1 ", folded)
    found = list(map(_token, folded.split()))
    for n, word in enumerate(found):
        if word in _LETTER_NUMERALS and n and (n == len(found) - 1 or _labels(found[n - 1])):
            found[n] = _LETTER_NUMERALS[word]
    return tuple(found)


@lru_cache(maxsize=50_000)
def _token(word: str) -> str:
    if (found := _ROMAN.fullmatch(word)) and word not in ("vie", "ie") and roman(found[1]):
        return str(roman(found[1]))
    return NUMBERS.meaning(word) or STANDS_FOR.get(word, word)


@lru_cache(maxsize=50_000)
def _labels(word: str) -> bool:
    return word in PARTS or (len(word) > 1 and word in WORKS)


@lru_cache(maxsize=50_000)
def _is_small(word: str) -> bool:
    return word in STOP_WORDS or word in _SMALL


@lru_cache(maxsize=20_000)
def terms(text: str) -> Words:
    """The meaningful words. "Op. 3" and "Oeuvre III" are both 3: a number's label is left out."""
    if not text:
        return ()
    found = tokens(text)
    last = len(found) - 1
    kept = []
    for n, word in enumerate(found):
        if _is_small(word):
            # A letter that ends a title or follows a label is no article: "Vitamin A", "Part E".
            if not (
                len(word) == 1 and word.isalpha() and n and (n == last or found[n - 1] in PARTS)
            ):
                continue
        elif _labels(word) and any(each.isdecimal() for each in found[max(n - 1, 0) : n + 2]):
            continue
        kept.append(word)
    return tuple(kept) or found


@lru_cache(maxsize=50_000)
def _spelling(word: str) -> str:
    """Zürich and Zuerich, Theil and Teil, autheur and auteur."""
    return _OLD_SPELLINGS.sub("", word.replace("ph", "f")).translate(_SAME_SOUND)


@lru_cache(maxsize=50_000)
def _consonants(word: str) -> str:
    """What romanisations agree on."""
    return _DOUBLED.sub(r"\1", _UNWRITTEN.sub("", word).translate(_SAME_LETTER))


def akin(one: str, other: str, *, romanised: bool = False) -> bool:
    """Whether two words are one word. Numbers must be equal."""
    if one == other:
        return True
    shorter = min(len(one), len(other))
    if shorter < 3 or abs(len(one) - len(other)) > 3 or not (one.isalpha() and other.isalpha()):
        return False
    if _are_two_numerals(one, other):
        return False
    if one + "s" == other or other + "s" == one or _spelling(one) == _spelling(other):
        return True
    if romanised and _consonants(one) == _consonants(other) and len(_consonants(one)) > 1:
        return True
    plausible = romanised or shorter > 7 or one[:2] == other[:2] or sorted(one) == sorted(other)
    if shorter < 5 - romanised or not plausible:
        return False
    allowed = 2 if shorter > 11 - 3 * romanised and one[:3] == other[:3] else 1
    return OSA.distance(one, other, score_cutoff=allowed) <= allowed


def is_changed(one: str, other: str) -> bool:
    """Whether two words that are `akin` may yet be two: mikro- and makro-, typical and atypical.

    Another ending is an inflection, and letters dropped or transposed inside a word are a slip.
    """
    if _spelling(one) == _spelling(other) or sorted(one) == sorted(other):
        return False
    start = Prefix.similarity(one, other)
    end = Postfix.similarity(one[start:], other[start:])
    ours, theirs = one[start : len(one) - end], other[start : len(other) - end]
    if not end or (end <= 2 and start >= STEM):
        return False
    if not ours or not theirs:
        return not start and ours + theirs in ("a", "а", "α")
    if any(set(ours + theirs) <= set(letters) for letters in _INTERCHANGED):
        return False
    # Gray and grey, but not afferent and efferent.
    if start and {ours, theirs} == {"a", "e"}:
        return False
    # Two slips far apart leave the letters between them in both.
    return max(len(ours), len(theirs)) <= 2


def _are_two_numerals(one: str, other: str) -> bool:
    """As "IIa" and "IIIa" are: a letter more is another number, whatever ending follows."""
    ours = _ENDED_NUMERAL.fullmatch(one)
    if not ours or not (theirs := _ENDED_NUMERAL.fullmatch(other)):
        return False
    values = {roman(ours[1]), roman(theirs[1])}
    return len(values) == 2 and all(values)


@lru_cache(maxsize=1000)
def redivided(one: Words, other: Words) -> frozenset[str]:
    """The words that one romanisation joins and the other parts: "billāh" and "bi-Allāh"."""
    found: set[str] = set()
    for joined, parted in ((one, other), (other, one)):
        spare = [word for word in joined if len(word) > 4 and word not in parted]
        for pair in pairwise(parted) if spare else ():
            if (run := "".join(pair)).isalpha() and min(map(len, pair)) > 1:
                for word in spare:
                    if OSA.distance(word, run, score_cutoff=1) <= 1:
                        found.update((word, *pair))
    return frozenset(found)


def lacking(these: Words, those: Words, *, romanised: bool = False, short: bool = False) -> Words:
    """The words of `these` that `those` lack. With `short`, a beginning stands for a word."""
    return () if these == those else _lacking(these, those, romanised, short)


# The same few bodies, series and titles meet again and again.
@lru_cache(maxsize=10_000)
def _lacking(these: Words, those: Words, romanised: bool, short: bool) -> Words:
    held = set(those)
    left = [word for word in these if word not in held]
    if not left:
        return ()
    spare = [word for word in held.difference(these) if word.isalpha()]
    spellings = set(map(_consonants if romanised else _spelling, spare))
    # One cataloguer's compound is another's two or three words.
    ours, theirs = "".join(these), "".join(those)
    divided = {part for word in spare if word in ours for part in _division(word, these)}
    stems = tuple([word for word in spare if len(word) > 2]) if short else ()
    listed = " ".join(("", *stems))

    def accounted_for(word: str) -> bool:
        if word in divided or (word in theirs and _division(word, those)):
            return True
        if stems and len(word) > 2 and (word.startswith(stems) or f" {word}" in listed):
            return True
        if (_consonants if romanised else _spelling)(word) in spellings:
            near = spare
        else:
            near = [
                each[0]
                for each in process.extract_iter(word, spare, scorer=OSA.distance, score_cutoff=2)
            ]
        return any(akin(word, each, romanised=romanised) for each in near)

    return tuple(word for word in left if not (word.isalpha() and accounted_for(word)))


def _division(compound: str, words: Words) -> Words:
    """The two or three of the words that spell it."""
    runs = (
        words[n : n + size]
        for n, word in enumerate(words)
        if compound.startswith(word)
        for size in (2, 3)
    )
    return next((run for run in runs if "".join(run) == compound), ())
