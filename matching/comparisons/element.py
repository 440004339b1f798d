"""Something that two records can be compared on."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from django.utils.functional import lazy
from django_stubs_ext import StrOrPromise

from matching.comparisons.grade import Grader
from records.description.description import Description

_translated = lazy(str, str)

Show = Callable[[Description], str]


@dataclass(frozen=True, slots=True)
class Element:
    """`name` is a message, and `show` gives a record's value as a reviewer should see it."""

    name: str
    grade: Grader
    show: Show
    help: StrOrPromise = ""

    @property
    def label(self) -> StrOrPromise:
        return _translated(self.name)


def text(*elements: str) -> Show:
    return lambda description: " ".join(filter(None, map(description.text, elements)))


def every(*elements: str) -> Show:
    return lambda description: "; ".join(t for name in elements for t in description.apart(name))


def listed(read: Callable[[Description], Iterable[str]]) -> Show:
    return lambda description: ", ".join(sorted(read(description)))
