"""Printed music; and for a recording, which piece it is."""

from matching.comparisons.grade import CLOSE, MISSING, Grade, by_sets, worst
from records.description import music
from records.description.description import Description


def presentation(a: Description, b: Description) -> Grade:
    """Close is a score with and without its parts, or a score that only one calls a study score."""
    one, other = music.presentations(a), music.presentations(b)
    return (
        CLOSE
        if {one, other} == {frozenset({"score"}), frozenset({"study score"})}
        else by_sets(one, other)
    )


def work_number(a: Description, b: Description) -> Grade:
    one = music.work_numbers(a)
    if not one:
        return MISSING
    other = music.work_numbers(b)
    return worst([by_sets(one[kind], other[kind]) for kind in one.keys() & other.keys()])


def key(a: Description, b: Description) -> Grade:
    return by_sets(one := music.keys(a), one and music.keys(b))


def instruments(a: Description, b: Description) -> Grade:
    return by_sets(one := music.instruments(a), one and music.instruments(b))


def voice(a: Description, b: Description) -> Grade:
    return by_sets(one := music.voices(a), one and music.voices(b))
