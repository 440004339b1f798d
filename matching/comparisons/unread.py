"""Text that cannot be read is not absent: the other record must bear it out.

These graders take up what `part`, `edition`, `carrier` and `extent` let pass, and are missing where
those already object. Close means that one record says something more, and different that each does.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import pairwise

from matching.comparisons import carriers, editions, extent, numbers, parts
from matching.comparisons.grade import CLOSE, DIFFERENT, MISSING, SAME, Grade
from records.description import physical, titles
from records.description.carrier import ELECTRONIC, ONLINE, PRINT
from records.description.description import Description
from records.description.spelling import akin, terms, tokens
from records.description.wording import (
    MOST_PIECES,
    Wording,
    after_pagination,
    by_script,
    edition_wording,
    hyphenated,
    is_brief,
    is_deletion,
    is_forthcoming,
    is_in_read_language,
    numbering,
    texts,
    unread_extent,
    wording,
)
from records.description.words import STOP_WORDS, UNSPACED, Words

_TITLE_PAGE = ("title", "subtitle", "part", "responsibility", "edition")
_ROMANISED_VARIOUSLY = frozenset("aeiouyjwhckq")
_DEGREE = (("502", "b"), ("328", "b"), ("037C", "d"))
# The "Zugl.:" that says only that the book is also a thesis.
_LEAD_IN = re.compile(r"^[^,:]{1,20}:")
_NUMBERED = (("series_number", "host_place"), ("title", "subtitle", "part"))


def _abbreviates(short: str, word: str) -> bool:
    """As "popr." does "poprawione", and "sv." or "Bd." a word with those letters."""
    if len(word) < len(short) + 2 or short[0] != word[0]:
        return False
    letters = iter(word)
    return word.startswith(short) or (len(short) < 5 and all(each in letters for each in short))


def _left(own: Wording, other: Wording, *, romanised: bool = False) -> Words:
    """The words that the other lacks. No slip is forgiven: "devátý" is ninth, "desátý" tenth."""

    def agree(ours: str, theirs: str) -> bool:
        shorter, longer = sorted((ours, theirs), key=len)
        if shorter in own.abbreviations | other.abbreviations and _abbreviates(shorter, longer):
            return True
        if len(shorter) > 5 and len(longer) - len(shorter) < 3 and longer.startswith(shorter):
            return True
        varied = romanised and set(ours) ^ set(theirs) <= _ROMANISED_VARIOUSLY
        return varied and akin(ours, theirs, romanised=True)

    held = {*other.words, *other.known}
    spare = held.difference(own.words, own.known)
    lacking = (word for word in own.words if word not in held)
    return tuple(word for word in lacking if not any(agree(word, each) for each in spare))


def _beyond_labels(own: Wording, left: Words) -> bool:
    """Whether more is left than a label for each figure, as "Díl" is in "Díl 2"."""
    return bool(left) and len(own.words) + own.labels > len(own.figures)


def _elsewhere(own: Description, other: Description, place: str) -> Wording:
    """What the other record says in other places, less what both say there."""

    def said(d: Description) -> list[Wording]:
        found = [text for name in _TITLE_PAGE if name != place for text in d.every(name)]
        found += d.in_script("245", "abc") + d.every("series_number") + d.every("host_place")
        if place in ("thesis", "reproduction"):
            found += d.notes
        return list(map(wording, found))

    ours, theirs = said(own), said(other)

    def surplus(read: Callable[[Wording], Words]) -> Words:
        mine, yours = (Counter(w for each in side for w in read(each)) for side in (ours, theirs))
        return tuple(yours - mine)

    return Wording(
        surplus(lambda each: each.words),
        surplus(lambda each: each.figures),
        known=surplus(lambda each: each.known),
        abbreviations=frozenset().union(*(each.abbreviations for each in theirs)),
    )


def _in_one_script(one: Iterable[str], other: Iterable[str]) -> tuple[str, str]:
    """The text of each to compare. The original script is preferred, because it varies less."""
    ours, theirs = by_script(one), by_script(other)
    for latin in (False, True):
        if latin in ours and latin in theirs:
            return ours[latin], theirs[latin]
    return next(iter(ours.values()), ""), next(iter(theirs.values()), "")


def _unsaid(
    own: Description, other: Description, place: str, read: Callable[[str], Wording]
) -> list[tuple[Wording, Words]]:
    """For each script, what only one record has in this place, and the words not borne out."""
    spare = _elsewhere(own, other, place)
    said = map(read, by_script(texts(own, place)).values())
    return [(each, _left(each, spare, romanised=own.is_romanised)) for each in said]


def _against(a: Description, b: Description, one: Wording, other: Wording) -> Grade:
    """Grade two designations, such as "Tom 2, część pierwsza" and "T. 2"."""
    romanised = a.is_romanised or b.is_romanised
    ours, theirs = _left(one, other, romanised=romanised), _left(other, one, romanised=romanised)
    numbered = one.figures and other.figures
    if numbered and one.figures[0] != other.figures[0] and set(one.figures) != set(other.figures):
        return DIFFERENT
    ours = ours and _left(Wording(ours), _elsewhere(a, b, "part"))
    theirs = theirs and _left(Wording(theirs), _elsewhere(b, a, "part"))
    if ours and theirs and ours[0].isascii() == theirs[0].isascii():
        return DIFFERENT
    if not (numbered or romanised or is_in_read_language(a) or is_in_read_language(b)):
        # One language's small word is another's number: "on birinci" is eleventh.
        unshared = {*one.words, *one.known} ^ {*other.words, *other.known}
        if any(len(word) > 1 for word in unshared & STOP_WORDS):
            return CLOSE
    return CLOSE if _beyond_labels(one, ours) or _beyond_labels(other, theirs) else SAME


def _turned_round(one: str, other: str) -> bool:
    """As "English-German" is in "German-English"."""
    ours, theirs = hyphenated(one), hyphenated(other)
    return any(pair[::-1] in ours | theirs for pair in ours ^ theirs if pair[0] != pair[1])


def _part_order(a: Description, b: Description) -> Grade:
    """Grade the order of a part's figures, and of the words that both have in its name."""
    names = [terms(d.text("part_name").partition("=")[0]) for d in (a, b)]
    shared = [[word for word in dict.fromkeys(x) if word in y] for x, y in (names, names[::-1])]
    if shared[0] != shared[1]:
        return DIFFERENT
    one, other = (d.text("part_number").partition("=")[0] for d in (a, b))
    ours, theirs = wording(one).figures, wording(other).figures
    if ours == theirs or set(ours) != set(theirs):
        return SAME
    if len(ours) == len(theirs):
        return SAME if _labelled(one) == _labelled(other) else DIFFERENT
    # "T. 2, cz. 2" has a level more than "T. 2", unless that record has it in another place.
    own, rival = (a, b) if len(ours) > len(theirs) else (b, a)
    found = _elsewhere(own, rival, "part").figures
    return SAME if set(found) & set(ours) else CLOSE


def _labelled(text: str) -> set[tuple[str, str]]:
    """Each figure with the word before it, so that the levels may come in either order."""
    return {pair for pair in pairwise(("", *tokens(text))) if pair[1].isdecimal()}


def part_wording(a: Description, b: Description) -> Grade:
    """Grade the words for a part. Where the numbers agree, one record may add the part's name."""
    one, other = texts(a, "part"), texts(b, "part")
    if one == other:
        return SAME if one else MISSING
    if parts.part(a, b) in (CLOSE, DIFFERENT):
        return MISSING
    if one and other:
        compared = _in_one_script(one, other)
        if _turned_round(*compared):
            return DIFFERENT
        if (order := _part_order(a, b)) is not SAME:
            return order
        grade = _against(a, b, *map(wording, compared))
        numbers_agree = a.text("part_number") and _numbers_agree(a, b)
        return SAME if grade is CLOSE and numbers_agree else grade
    own, silent = (a, b) if one else (b, a)
    if is_brief(silent) and (is_deletion(silent) or numbers.vouched(a, b)):
        return MISSING
    name = own.text("part_name")
    if name and not UNSPACED.search(name) and not wording(own.text("part_number")).words:
        return SAME  # `part` has found the name in the other record
    page = titles.title_page(silent)
    unsaid = _unsaid(own, silent, "part", wording)
    number = wording(own.text("part_number"))
    captions = () if _beyond_labels(number, number.words) else number.words
    lacking = (
        _beyond_labels(said, tuple(word for word in left if word not in captions))
        or not (titles.parts(own) or set(said.figures) <= set(page))
        for said, left in unsaid
    )
    return CLOSE if all(lacking) else SAME


def _numbers_agree(a: Description, b: Description) -> bool:
    one, other = (wording(each.text("part_number")) for each in (a, b))
    named = bool(a.text("part_name") or b.text("part_name"))
    return named and bool(b.text("part_number")) and _against(a, b, one, other) is SAME


def edition_wording_of(a: Description, b: Description) -> Grade:
    """Grade the edition statements. A plain first edition needs nothing to bear it out."""
    one, other = texts(a, "edition"), texts(b, "edition")
    if one == other:
        return SAME if one else MISSING
    if editions.edition(a, b) is DIFFERENT:
        return MISSING
    if one and other:
        compared = _in_one_script(one, other)
        if _turned_round(*compared):
            return DIFFERENT
        ours, theirs = map(edition_wording, compared)
        first, second = (titles.edition(each).number for each in (a, b))
        if first == second and a.text("edition") and b.text("edition"):
            # Any other figures are those of printings.
            ours, theirs = (_numbered_alike(each) for each in (ours, theirs))
            if first and not any(_beyond_labels(each, each.words) for each in (ours, theirs)):
                return SAME
        grade = _against(a, b, ours, theirs)
        return CLOSE if grade is SAME and first != second and max(first, second) > 1 else grade
    own, silent = (a, b) if one else (b, a)
    if is_brief(silent):
        return MISSING
    read = _online_edition if _one_online_book(a, b) else edition_wording
    unsaid = _unsaid(own, silent, "edition", read)
    figures = () if own.text("edition") else unsaid[0][0].figures
    number = str(titles.edition(own).number or next(iter(figures), 1))
    if number != "1" and number not in _elsewhere(own, silent, "edition").figures:
        return CLOSE
    return CLOSE if all(_beyond_labels(*each) for each in unsaid) else MISSING


def _one_online_book(a: Description, b: Description) -> bool:
    """Whether both are online, and share a number."""
    ours, theirs = physical.carriers(a), physical.carriers(b)
    return bool(ours and theirs) and ours | theirs <= {ONLINE, ELECTRONIC} and numbers.vouched(a, b)


def _online_edition(text: str) -> Wording:
    """Without the carrier's name, which most languages spell alike up to its ending."""
    said, stem = edition_wording(text), ELECTRONIC.removesuffix("ic")
    words = tuple(word for word in said.words if not word.replace("k", "c").startswith(stem))
    return replace(said, words=words)


def _numbered_alike(said: Wording) -> Wording:
    return replace(said, figures=("1",) * len(said.figures))


def _note(a: Description, b: Description, place: str) -> Grade:
    """Grade two notes that say first what the thing is. Either may break off before the other."""
    one, other = texts(a, place), texts(b, place)
    if one == other:
        return SAME if one else MISSING
    if not one or not other:
        own, silent = (a, b) if one else (b, a)
        if is_brief(silent):
            return MISSING
        return CLOSE if all(left for _, left in _unsaid(own, silent, place, wording)) else SAME
    notes = _in_one_script(one, other)
    ours, theirs = map(_without_initials if place == "thesis" else wording, notes)
    if ours.figures and theirs.figures and set(ours.figures).isdisjoint(theirs.figures):
        return DIFFERENT
    romanised = a.is_romanised or b.is_romanised
    sides = [
        (x.words, _left(x, y, romanised=romanised), rival)
        for x, y, rival in ((ours, theirs, b), (theirs, ours, a))
    ]
    initials = (_initials(notes[0], theirs), _initials(notes[1], ours))
    if all(left or more for (_words, left, _rival), more in zip(sides, initials, strict=True)):
        return DIFFERENT
    for note, (words, left, rival) in zip(notes, sides, strict=True):
        # A 502 in subfields leaves out the word "Thesis".
        in_subfields = place == "thesis" and rival.described.first("502", "b")
        leads = left and left[0] == words[0] and len(left[0]) > 2
        more = left[1:] if in_subfields and leads else left
        if more and (words[-len(more) :] != more or note.rstrip(". ").endswith(")")):
            return CLOSE
    return SAME


def _without_initials(text: str) -> Wording:
    """An initial abbreviates nothing in a degree: the A of "M.A." is not that of "M.Arch."."""
    said = wording(text)
    return replace(said, abbreviations=frozenset(w for w in said.abbreviations if len(w) > 2))


def _initials(note: str, other: Wording) -> set[str]:
    """Those that the other lacks, though they look like small words, as the D of "Ph.D." does."""
    letters = {word for word in wording(note).abbreviations & STOP_WORDS if len(word) == 1}
    return letters.difference(other.words, other.known)


def thesis(a: Description, b: Description) -> Grade:
    grade = _note(a, b, "thesis")
    if grade in (CLOSE, DIFFERENT) and numbers.vouched(a, b):
        if any(is_forthcoming(d) and not texts(d, "thesis") for d in (a, b)):
            return MISSING
        if _spelt_out(a, b) or _spelt_out(b, a):
            return SAME
    return grade


def _degree(d: Description) -> str:
    """Empty unless the thesis note is in subfields."""
    return "".join(d.described.first(tag, code) for tag, code in _DEGREE)


def _spelt_out(short: Description, full: Description) -> bool:
    """Whether a note in subfields has the degree, place and year of "Köln, Univ., Diss., 2009"."""
    if _degree(short) or not _degree(full):
        return False
    ours, theirs = wording(_LEAD_IN.sub("", short.text("thesis"))), wording(full.text("thesis"))
    if not ours.figures or ours.figures != theirs.figures:
        return False
    # "Habil.-Schr." abbreviates both halves of one word.
    compounds = " ".join(theirs.words)
    borne_out = all(len(word) > 3 and word in compounds for word in _left(ours, theirs))
    return borne_out and not _left(wording(_degree(full)), ours)


def reproduction(a: Description, b: Description) -> Grade:
    """Grade the notes on a reproduction.

    A record for the same microform bears one out. Online copies are one, whoever made them.
    """
    one, other = texts(a, "reproduction"), texts(b, "reproduction")
    if not (one or other) or carriers.carrier(a, b) in (CLOSE, DIFFERENT):
        return MISSING
    ours, theirs = physical.carriers(a), physical.carriers(b)
    both_copies = ours and theirs and PRINT not in ours | theirs
    if both_copies and (not (one and other) or ours | theirs <= {ONLINE, ELECTRONIC}):
        return MISSING
    return _note(a, b, "reproduction")


def extent_wording(a: Description, b: Description) -> Grade:
    """Grade what is unread in two extents: words, and figures that count something unknown."""
    one, other = _in_one_script(texts(a, "extent")[:1], texts(b, "extent")[:1])
    if one == other or not one or not other or is_brief(a) or is_brief(b):
        return MISSING
    if _one_online_book(a, b):
        one, other = _without_carriers(one, other)
    ours, theirs = unread_extent(one), unread_extent(other)
    if not (is_in_read_language(a) or is_in_read_language(b)):
        ours = replace(ours, words=ours.words + after_pagination(one))
        theirs = replace(theirs, words=theirs.words + after_pagination(other))
    if not (ours.words or theirs.words or ours.count or theirs.count):
        return MISSING
    if (paged := extent.extent(a, b)) is DIFFERENT:
        return MISSING
    for own, rival in ((ours, theirs), (theirs, ours)) if paged is MISSING else ():
        leeway = 2 if own.count > MOST_PIECES else 0
        uncounted = rival.figures <= {1} and own.count > MOST_PIECES
        agrees = any(abs(own.count - each) <= leeway for each in rival.figures)
        if own.count > 1 and rival.figures and not uncounted and not agrees:
            return DIFFERENT
    left = [
        _left(
            Wording(own.words), wording(f"{text} {rival.text('details')} {rival.text('edition')}")
        )
        for own, text, rival in ((ours, other, b), (theirs, one, a))
    ]
    return DIFFERENT if all(left) else CLOSE if any(left) else MISSING


def _without_carriers(one: str, other: str) -> tuple[str, str]:
    """Before the same pagination in brackets, any words are a name for the carrier."""
    ours, theirs = ("".join(text.partition("(")[1:]) for text in (one, other))
    pages = {max(unread_extent(text).figures, default=0) for text in (ours, theirs)}
    return (ours, theirs) if len(pages) == 1 and min(pages) > MOST_PIECES else (one, other)


def span(a: Description, b: Description) -> Grade:
    """Different if one record has a span of numbers, and the other just one of them."""
    for names in _NUMBERED:
        one = " ; ".join([text for name in names for text in a.every(name)])
        if not one or a.issuance == "article":
            continue
        other = " ; ".join([text for name in names for text in b.every(name)])
        if one == other:
            continue
        ours, theirs = numbering(one), numbering(other)
        for whole, member in ((ours, theirs), (theirs, ours)):
            for first, last in whole.spans - member.spans:
                within = {n for n in member.alone - whole.alone if first <= n <= last}
                if within and not {first, last} <= member.alone:
                    return DIFFERENT
    return MISSING
