"""Authors and contributors, whichever of them each cataloguer chose to enter."""

from matching.comparisons.grade import (
    CLOSE,
    DIFFERENT,
    MISSING,
    SAME,
    Grade,
    best,
    in_two_scripts,
    per_pair,
)
from records.description import names, titles
from records.description.description import Description
from records.description.names import Person, telling
from records.description.spelling import akin, lacking
from records.description.words import Words

LONG_SURNAME = 9


def _same_person(one: Person, other: Person, romanised: bool) -> bool:
    if one == other:
        return True
    ours, theirs = one.surname + one.forenames, other.surname + other.forenames
    # A surname that sounds alike is another spelling, if it is long or the forenames agree.
    long = min(len(one.surname[0]), len(other.surname[0])) >= LONG_SURNAME
    romanised = romanised or long or (len(one.forenames) > 1 and one.forenames == other.forenames)
    missing = lacking(one.surname, other.surname, romanised=romanised)
    if len(missing) == len(one.surname):
        # Entered under another part of the name.
        return min(len(ours), len(theirs)) > 1 and not (
            lacking(one.surname, theirs, romanised=romanised)
            or lacking(other.surname, ours, romanised=romanised)
        )
    if not one.forenames or not other.forenames:
        return not missing or not lacking(other.surname, ours, romanised=romanised)
    return any(
        (x[0] == y[0] and (min(len(x), len(y)) < 3 or x[:2] == y[:2]))
        or akin(x, y, romanised=romanised)
        for x, y in (
            *((one.forenames[0], y) for y in theirs),
            *((x, other.forenames[0]) for x in ours),
        )
        if x not in one.surname or y not in other.surname
    )


def _names_person(d: Description, person: Person, romanised: bool) -> bool:
    if any(_same_person(person, each, romanised) for each in names.people(d)):
        return True
    # A namesake among the headings accounts for the surname on the title page.
    if any(each.surname == person.surname for each in names.people(d)):
        return False
    return not lacking(
        person.surname[-1:], names.every_name(d) + titles.title(d).whole, romanised=romanised
    )


def by_name(one: Words, other: Words, romanised: bool = False, towns: Words = ()) -> Grade:
    """Grade two names: same if one is a shorter form of the other.

    The Bank of Ghana is not close to Malta's, and nor are two firms that share only their town.
    """
    if one == other:
        return SAME if one else MISSING
    if not one or not other or in_two_scripts(one, other):
        return MISSING
    ours = lacking(one, other, romanised=romanised, short=True)
    theirs = lacking(other, one, romanised=romanised, short=True)
    shared = telling(tuple(word for word in one if word not in ours))
    if not ours or not theirs:
        return SAME if shared or not (ours or theirs) else CLOSE
    if not telling(ours) or not telling(theirs):
        return CLOSE if shared or not (telling(one) and telling(other)) else DIFFERENT
    return DIFFERENT if all(w in towns or names.is_place(w) for w in shared) else CLOSE


def _named_in(own: Description, other: Description, romanised: bool) -> Grade:
    """How well the other record names whoever comes first in this one."""
    people, bodies = names.people(own), names.bodies(own)
    if people and (own.text("person") or not own.text("body")):
        if _names_person(other, people[0], romanised):
            return SAME
        rivals = names.people(other)[0].surname if names.people(other) else names.statement(other)
        if own.text("person") or not bodies:
            return (
                DIFFERENT
                if rivals
                and not in_two_scripts(people[0].surname, rivals)
                and (names.people(other) or not names.bodies(other))
                else MISSING
            )
    lead = bodies[0] if bodies else names.statement(own)
    if not lead:
        return MISSING
    towns = names.places(own) + names.places(other)
    named = (*names.bodies(other), names.statement(other))
    grade = best({by_name(lead, each, romanised, towns) for each in named})
    if grade is not SAME and any(
        by_name(lead, each, romanised) is SAME for each in names.publishers(other)
    ):
        return SAME if not names.bodies(other) else CLOSE
    return (
        MISSING
        if grade is DIFFERENT and bodies and not names.bodies(other) and names.people(other)
        else grade
    )


@per_pair
def author(a: Description, b: Description, *, habits: bool = True) -> Grade:
    """Grade the first names: same if either record has the other's, close if they share any.

    Without `habits`, a name that is the main entry of only one is close.
    """
    grade = _shared_names(a, b)
    return CLOSE if grade is SAME and not habits and _other_main_entry(a, b) else grade


def _other_main_entry(a: Description, b: Description) -> bool:
    entered = [(bool(each.text("person")), bool(each.text("body"))) for each in (a, b)]
    return entered[0] != entered[1] or rival_authors(a, b)


def _shared_names(a: Description, b: Description) -> Grade:
    romanised = a.is_romanised or b.is_romanised
    forwards = _named_in(a, b, romanised)
    if forwards is SAME:
        return SAME
    grade = best((forwards, _named_in(b, a, romanised)))
    if grade is SAME or grade is CLOSE:
        return grade
    if any(
        _names_person(y, each, romanised) for x, y in ((a, b), (b, a)) for each in names.people(x)
    ):
        # One pianist records many composers' "Sonatas".
        return DIFFERENT if rival_authors(a, b) and titles.is_generic(a) else CLOSE
    # Two authors' books are not made one by the museum that issued both.
    if not (a.text("person") and b.text("person")) and any(
        by_name(x, y, romanised) is SAME for x in names.bodies(a) for y in names.bodies(b)
    ):
        return CLOSE
    return CLOSE if grade is DIFFERENT and responsibility(a, b) is SAME else grade


def rival_authors(a: Description, b: Description) -> bool:
    """Whether each is entered under a person, and not the same one."""
    if not (a.text("person") and b.text("person") and names.people(a) and names.people(b)):
        return False
    one, other = names.people(a)[0], names.people(b)[0]
    romanised = a.is_romanised or b.is_romanised
    return not in_two_scripts(one.surname, other.surname) and not _same_person(
        one, other, romanised
    )


@per_pair
def responsibility(a: Description, b: Description) -> Grade:
    return by_name(names.statement(a), names.statement(b), a.is_romanised or b.is_romanised)


@per_pair
def contributors(a: Description, b: Description) -> Grade:
    """Different if each names a translator, editor or reader who is nowhere in the other."""
    ours = names.contributors(a)
    if not ours or not (theirs := names.contributors(b)) or ours == theirs:
        return MISSING
    return DIFFERENT if _any_stranger(ours, b) and _any_stranger(theirs, a) else MISSING


def _any_stranger(people: list[Words], d: Description) -> bool:
    headings = (word for each in names.people(d) for word in each.surname + each.forenames)
    named = (*names.every_name(d), *headings, *titles.surroundings(d))
    return any(
        lacking(name[-1:], named, romanised=True)
        and len(lacking(name, named, romanised=True)) * 2 >= len(name)
        for name in people
    )
