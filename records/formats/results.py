"""What reading gives for each record in a file."""

import re
from dataclasses import dataclass, replace
from functools import partial

from records.messages import Message, cleaned
from records.record import Record

_UNSTORABLE = re.compile(r"[\0-\x1f\x7f-\x9f\ud800-\udfff]")


@dataclass(frozen=True, slots=True)
class Entry:
    """A record, its position in the file (from 1), and each repair or guess made to read it."""

    position: int
    record: Record
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Problem:
    """A record that could not be read: place, cause and remedy, and its bytes as they came.

    `deleted` is its identifier, if the source says that it has been deleted.
    """

    position: int
    message: str
    raw: bytes
    deleted: str = ""

    def moved_to(self, position: int) -> Problem:
        message = self.message
        if isinstance(message, Message) and "position" in message.values:
            message = about_record(position, message.values["problem"])
        return replace(self, position=position, message=message)


def about_record(position: int, problem: str) -> str:
    return Message("Record %(position)d, %(problem)s", position=position, problem=problem)


def storable(message: str) -> str:
    """Messages quote damaged input, which may hold what no database or terminal accepts."""
    return cleaned(message, partial(_UNSTORABLE.sub, "\ufffd"))
