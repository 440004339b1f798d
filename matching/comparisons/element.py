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
    """`name` is a message, and `show` gives a record's value as a reviewer should see it.

    With `knows_habits`, the grader takes `habits=False` for a rule that does not allow for them.
    `doubts` gives the codes of what the grader weighed, where the values alone do not show it.
    """

    name: str
    grade: Grader
    show: Show
    help: StrOrPromise = ""
    knows_habits: bool = False
    doubts: Callable[[Description, Description], tuple[str, ...]] | None = None

    @property
    def label(self) -> StrOrPromise:
        return _translated(self.name)


def text(*elements: str) -> Show:
    return lambda description: " ".join(filter(None, map(description.text, elements)))


def every(*elements: str) -> Show:
    return lambda description: "; ".join(t for name in elements for t in description.apart(name))


def listed(read: Callable[[Description], Iterable[str]]) -> Show:
    return lambda description: ", ".join(sorted(set(read(description))))
