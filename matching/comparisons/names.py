"""Authors, publishers and places."""

from matching.comparisons.grade import (
    CLOSE,
    DIFFERENT,
    MISSING,
    SAME,
    Grade,
    best,
    by_words,
    in_two_scripts,
)
from records.description.description import Description
from records.description.words import UNSPACED, Words, alike, unmatched, words

# Beginnings of words that say what kind of body it is, and not which.
_KINDS_OF_BODY = tuple(
    """acad agenc assoc audio banc bank banq bibl board bureau cent classic coll comi commi conse
    counc depart direc educ feder fonda found gesell group inst internat libr minist muse nacion
    nation nazion offic organi research recherch school servic socie state univ verein
    """.split()  # noqa: SIM905
)


def _by_name(one: Words, other: Words) -> Grade:
    """The Bank of Ghana is not close to the Bank of Malta."""
    grade = by_words(one, other)
    return DIFFERENT if grade is CLOSE and not _share_a_name(one, other) else grade


def _share_a_name(one: Words, other: Words) -> bool:
    shared = set(one).difference(unmatched(one, other))
    return any(_is_word(word) and not word.startswith(_KINDS_OF_BODY) for word in shared)


def _is_word(word: str) -> bool:
    """An initial is not, and a Chinese character is."""
    return len(word) > 1 or UNSPACED.match(word) is not None


def _compound_surname(one: Words, other: Words) -> bool:
    """As in "Crichton Smith, Iain" and "Smith, Iain Crichton"."""
    return any(one[0] == word + other[0] for word in other[1:])


def _same_person(one: Words, other: Words) -> bool:
    if one[0] != other[0] and not alike(one[0], other[0]):
        if _compound_surname(one, other) or _compound_surname(other, one):
            return True
        return sorted(one) == sorted(other) or "".join(one) == "".join(other)
    if len(one) == 1 or len(other) == 1:
        return True
    ours, theirs = one[1], other[1]
    shortened = ours.startswith(theirs) or theirs.startswith(ours)
    return (
        shortened or ours[:3] == theirs[:3] or ours in other or theirs in one or alike(ours, theirs)
    )


def _shared_name(a: Description, b: Description) -> bool:
    if any(_same_person(one, other) for one in a.people for other in b.people):
        return True
    # Two authors' books are not made one by the museum that issued both.
    return not (a.person and b.person) and any(
        by_words(one, other) is SAME for one in a.bodies for other in b.bodies
    )


def rival_authors(a: Description, b: Description) -> bool:
    """Whether each is entered under a person, and not the same one, as with a retelling."""
    if not a.person or not b.person or in_two_scripts(a.person, b.person):
        return False
    return not _same_person(a.person, b.person)


def author(a: Description, b: Description) -> Grade:
    """Close means that they share a name, but not as the main entry of both."""
    if a.person and b.person and _same_person(a.person, b.person):
        return SAME
    if a.body and b.body and by_words(a.body, b.body) is SAME:
        return SAME
    if _shared_name(a, b):
        return CLOSE if a.person or a.body or b.person or b.body else SAME
    for one, other in ((a, b), (b, a)):
        if one.person and one.person[0] in other.title_page:
            return CLOSE
    if _by_name(a.body, b.body) is CLOSE:
        return CLOSE
    for ours, theirs in ((a.people, b.people), (a.bodies, b.bodies)):
        if ours and theirs and not in_two_scripts(ours[0], theirs[0]):
            return DIFFERENT
    return MISSING


def responsibility(a: Description, b: Description) -> Grade:
    return by_words(a.responsibility, b.responsibility)


def publisher(a: Description, b: Description) -> Grade:
    """Initials count only where they spell the other's name: "G.P.O.", "OUP"."""
    if not a.publisher or not b.publisher:
        return MISSING
    if a.publisher == b.publisher:
        return SAME
    one, other = (tuple(word for word in each.publisher if _is_word(word)) for each in (a, b))
    grade = by_words(one, other)
    if grade is SAME or _abbreviates(a, b) or _abbreviates(b, a):
        return SAME
    # "The Museum" or "Bureau of the Census" stands for a body named elsewhere in the record.
    for name, whole in ((one, b), (other, a)):
        if any(by_words(name, body) is SAME for body in whole.bodies):
            return CLOSE
    if grade is MISSING:
        return MISSING
    return CLOSE if _share_a_name(one, other) or _share_a_name(other, one) else DIFFERENT


def _abbreviates(short: Description, long: Description) -> bool:
    letters = "".join(word for word in short.publisher if len(word) < 5)
    initials = "".join(word[0] for word in words(long.text("publisher")))
    return len(letters) > 2 and any(
        letters[start : start + 3] in initials for start in range(len(letters) - 2)
    )


def place(a: Description, b: Description) -> Grade:
    """Close means that they share a place, but not the first one."""
    if not a.places or not b.places:
        return MISSING
    if by_words(a.places[0], b.places[0]) is SAME or a.places[0][0] == b.places[0][0] != "new":
        return SAME
    shared = best({by_words(one, other) for one in a.places for other in b.places})
    return CLOSE if shared is SAME else MISSING if shared is MISSING else DIFFERENT
