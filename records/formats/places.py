"""Where in a file something is. Every record has a place, so it is worded only when it is named."""

from dataclasses import dataclass

from records.messages import Message


@dataclass(slots=True)
class AtByte:
    offset: int

    def __str__(self) -> str:
        return Message("byte %(number)s", number=self.offset)


@dataclass(slots=True)
class AtLine:
    number: int

    def __str__(self) -> str:
        return Message("line %(number)s", number=self.number)


Place = AtByte | AtLine


def in_field(tag: str) -> str:
    return Message("field %(tag)s", tag=tag)
