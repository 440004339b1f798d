"""A few words more on one title page, in a language in which they might say anything.

"Workbook" and "Third part" cannot be told from a subtitle by their meaning, so they are told by
their shape: they are short, stand at one end of the title, and do not continue its sentence.
"""

import re
from collections import Counter
from itertools import takewhile

lazy from rapidfuzz import fuzz

from matching.comparisons import exchanges, extent, numbers, titles
from matching.comparisons.grade import CLOSE, DIFFERENT, MISSING, SAME, Grade
from records.description.description import Description
from records.description.spelling import lacking, terms, tokens
from records.description.titles import surroundings, title
from records.description.wording import is_brief, is_in_read_language, is_in_unread_language
from records.description.words import UNSPACED, Words

# In words. What is longer describes the subject.
SHORT = 3
# Two endings that are so alike, in percent, are one in two spellings.
ALIKE = 75
_CLAUSE = re.compile(r" ?; ")
_MEDIUM = re.compile(r"\[(\w+)\]")
_PHRASE = re.compile(r"[.:;,(\[/]| [-–—] ")


def _unread(a: Description, b: Description) -> bool:
    if is_in_read_language(a) or is_in_read_language(b):
        return False
    return is_in_unread_language(a) or is_in_unread_language(b)


def _length(words: Words) -> float:
    """In words. Where no spaces are written, that is two characters, or five letters of Thai."""
    characters = [word for word in words if UNSPACED.match(word)]
    thai = sum(word < "\u0f00" for word in characters)
    # Two letters are a preposition.
    return sum(len(word) > 2 for word in words) + thai / 5 + (len(characters) - thai) / 2


def _added(own: Description, other: Description) -> Words:
    """The words at the end of a title that the other record lacks, or the one at its start."""
    whole, rival = title(own).whole, title(other).whole
    if UNSPACED.search("".join(whole)):
        # A character may well occur twice: 上海史 上 is the first volume of 上海史.
        surplus = Counter(whole) - Counter(surroundings(other))
        if whole[: len(rival)] == rival:
            return whole[len(rival) :] if surplus else ()
        return tuple(word for word in (whole[0], whole[-1]) if word in surplus)
    left = set(titles.unexplained(whole, own, other)).difference(title(own).parallel)
    # "New" may stand before a title. So may an article, or the "Kitāb" of a romanised one.
    leads = whole[1:] == rival and len(whole[0]) > 3 and whole[0] in left
    if leads and not (own.is_romanised and whole[0].isascii()):
        return whole[:1]
    return tuple(takewhile(left.__contains__, reversed(whole)))[::-1]


def _stands_apart(added: Words, d: Description) -> bool:
    """Whether the words are a phrase of their own, or at least no preposition leads up to them.

    A part's name is compared as that, and one word in square brackets is the cataloguer's "[Text]".
    """
    transcribed = f"{d.text('title')} : {d.text('subtitle')}"
    if added == terms(d.text("part_name")) or added in map(terms, _MEDIUM.findall(transcribed)):
        return False
    if added == title(d).whole[:1] or added in map(terms, _PHRASE.split(transcribed)):
        return True
    said = tokens(transcribed)[-len(added) - 1 :]
    return UNSPACED.match(added[0]) is not None or (
        len(added) < SHORT and said == title(d).whole[-len(added) - 1 :]
    )


def title_addition(a: Description, b: Description) -> Grade:
    """Grade a short addition to a title. Close means that only one has it.

    In any language, a word exchanged in titles that otherwise pass for one is different.
    """
    one, other = title(a).whole, title(b).whole
    if not one or not other or DIFFERENT in (titles.title(a, b), titles.full_title(a, b)):
        return MISSING
    if exchanges.is_exchanged(a, b):
        return DIFFERENT
    if one == other or not _unread(a, b):
        return MISSING
    ours, theirs = _added(a, b), _added(b, a)
    if ours and theirs:
        return DIFFERENT if fuzz.ratio("".join(ours), "".join(theirs)) < ALIKE else MISSING
    added, own, silent = (ours, a, b) if ours else (theirs, b, a)
    if not added or _length(added) > SHORT or not _stands_apart(added, own):
        return MISSING
    if is_brief(silent) or "..." in f"{silent.text('title')} {silent.text('subtitle')}":
        return MISSING
    # A set's ISBN is shared by its volumes, but their paginations are not.
    return MISSING if numbers.vouched(a, b) and extent.extent(a, b) is SAME else CLOSE


def statement_addition(a: Description, b: Description) -> Grade:
    """Close if one statement of responsibility goes on to say more than a name and a role."""
    one, other = a.text("responsibility"), b.text("responsibility")
    if one == other or not one or not other or not _unread(a, b):
        return MISSING
    for own, rival, ours, theirs in ((a, b, one, other), (b, a, other, one)):
        further = _CLAUSE.split(ours)[len(_CLAUSE.split(theirs)) :]
        if any(_says_more(clause, own, rival) for clause in further):
            return CLOSE
    return MISSING


def _says_more(clause: str, own: Description, other: Description) -> bool:
    """A name is known by its capitals, or by the record's entry for it."""
    words = terms(clause)
    if not words or titles.unexplained(words, own, other) != words:
        return False
    capitalised = [word for word in clause.split() if word != word.lower()]
    said = lacking(words, terms(" ".join(capitalised + own.every("people") + own.every("bodies"))))
    # Romanised Arabic takes several words to say "edited by".
    return said == words or (_length(said) >= SHORT and not own.is_romanised)
