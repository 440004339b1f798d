"""Publishers and places of publication."""

from matching.comparisons import numbers
from matching.comparisons.authors import by_name
from matching.comparisons.grade import (
    CLOSE,
    DIFFERENT,
    MISSING,
    SAME,
    Grade,
    by_equality,
    in_two_scripts,
    per_pair,
)
from records.description import dates, names
from records.description.description import Description
from records.description.names import telling
from records.description.spelling import lacking
from records.description.words import Words

# Until about then, one text was often set again in another town within the year.
HAND_PRESS = 1850


def _own_words(d: Description, other: Description) -> Words:
    """Those of its publishers' names that are not a place."""
    places = {*names.places(d), *names.places(other)}
    return tuple(
        w
        for each in names.publishers(d)
        for w in telling(each)
        if not (w in places or names.is_place(w)) or len(telling(each)) == 1
    )


@per_pair
def publisher(a: Description, b: Description, *, habits: bool = True) -> Grade:
    ours, theirs = names.publishers(a), names.publishers(b)
    if not ours or not theirs:
        return MISSING
    if ours[0] == theirs[0]:
        return SAME
    romanised = a.is_romanised or b.is_romanised
    one, other = _own_words(a, b), _own_words(b, a)
    if any(by_name(telling(x), telling(y), romanised) is SAME for x in ours for y in theirs):
        return SAME
    if _abbreviates(ours, theirs) or _abbreviates(theirs, ours):
        return SAME
    if not one or not other or in_two_scripts(one, other):
        return MISSING
    for own, whole in ((one, b), (other, a)):
        # An old imprint may be given whole as the place; a body may publish its own work.
        named = (*(w for each in names.publishers(whole) for w in each), *names.every_name(whole))
        named += names.name_words(" ".join(whole.every("place") + whole.every("series")))
        if len(lacking(own, named, romanised=romanised, short=True)) < len(own):
            return CLOSE
    if habits and (_only_printers(ours) != _only_printers(theirs) or numbers.vouched(a, b)):
        return CLOSE
    return DIFFERENT


def _only_printers(publishers: list[Words]) -> bool:
    """A printer or seller is often named in place of whoever publishes."""
    kinds = ({names.TRADE.meaning(word) for word in each} for each in publishers)
    return all(each & {"printer", "seller"} for each in kinds)


def _abbreviates(short: list[Words], long: list[Words]) -> bool:
    """ "G.P.O.", "OUP" and "dtv"."""
    for name in short:
        spelt = "".join(word for word in name if not names.is_word(word))
        for letters in (spelt[-3:], *(word for word in telling(name) if len(word) < 7)):
            if len(letters) > 2 and any(
                letters in "".join(w[0] for w in each) for each in long if each != name
            ):
                return True
    return False


@per_pair
def place(a: Description, b: Description, *, habits: bool = True) -> Grade:
    """Close is another town, for a modern printing whose country or publisher agrees."""
    one, other = names.places(a), names.places(b)
    if not one or not other or in_two_scripts(one, other):
        return MISSING
    romanised = a.is_romanised or b.is_romanised
    if one == other or len(lacking(one, other, romanised=romanised, short=True)) < len(one):
        return SAME
    if not habits or 0 < min(dates.date(a).first, dates.date(b).first) < HAND_PRESS:
        return DIFFERENT
    country = a.text("country").strip(" |")
    same_country = country == b.text("country").strip(" |") and country not in ("", "xx")
    if a.issuance == b.issuance == "serial":
        return CLOSE if numbers.vouched(a, b) or publisher(a, b) is SAME else DIFFERENT
    agreed = same_country or publisher(a, b) in (SAME, CLOSE) or numbers.vouched(a, b)
    return CLOSE if agreed else DIFFERENT


def country(a: Description, b: Description) -> Grade:
    """Grade the coded countries of publication, where both are in one list of codes."""
    if a.described.flavour is not b.described.flavour:
        return MISSING
    return by_equality(names.country(a), names.country(b))
