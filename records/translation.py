"""Messages for people, without a framework. They stay in English until `use` is called."""

import gettext as standard
from enum import StrEnum
from typing import Protocol, Self


class Translations(Protocol):
    def gettext(self, message: str, /) -> str: ...

    def ngettext(self, singular: str, plural: str, number: int, /) -> str: ...

    def pgettext(self, context: str, message: str, /) -> str: ...


_active: list[Translations] = [standard.NullTranslations()]


def use(translations: Translations) -> None:
    _active[0] = translations


def gettext(message: str) -> str:
    return _active[0].gettext(message)


def ngettext(singular: str, plural: str, number: int) -> str:
    return _active[0].ngettext(singular, plural, number)


def pgettext(context: str, message: str) -> str:
    return _active[0].pgettext(context, message)


def gettext_noop(message: str) -> str:
    """Marks a constant that is translated where it is shown."""
    return message


class Labelled(StrEnum):
    """A member is declared as `NAME = value, label`."""

    message: str

    def __new__(cls, value: str, message: str = "") -> Self:
        member = str.__new__(cls, value)
        member._value_, member.message = value, message
        return member

    @property
    def label(self) -> str:
        return gettext(self.message)

    @classmethod
    def values(cls) -> list[str]:
        return [member.value for member in cls]
