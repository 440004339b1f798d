"""The home page's to-do list. Each app contributes to it from its `todo.py`."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import IntEnum
from typing import TYPE_CHECKING

from core.registry import Registry

if TYPE_CHECKING:
    from django.contrib.auth.models import AnonymousUser, User


class Urgency(IntEnum):
    FAILED = 1
    DECIDE = 2
    READY = 3


@dataclass(frozen=True, slots=True, kw_only=True)
class Task:
    """`address` shows the subject to whoever has `seen_with`. `done_with` is needed for `step`."""

    urgency: Urgency
    subject: str
    text: str
    address: str
    seen_with: str
    step: str
    step_address: str = ""
    done_with: str
    owner: str = ""
    """The person who started it, if it is theirs rather than every colleague's."""
    note: str = ""


SOURCES: Registry[Callable[[], Iterable[Task]]] = Registry("todo")


def tasks_for(user: User | AnonymousUser) -> tuple[list[Task], list[Task]]:
    """Those that this person can do, and those that wait for somebody else; urgent ones first."""
    own, others = [], []
    found = (task for name in sorted(SOURCES) for task in SOURCES[name]())
    for task in sorted(found, key=lambda task: task.urgency):
        if user.has_perm(task.done_with) and task.owner in ("", user.get_username()):
            own.append(task)
        elif user.has_perm(task.seen_with):
            others.append(task)
    return own, others
