"""Columns that keep `records.messages.Message`s, to be read later in any language.

To migrations they are Django's own fields, so changing a column to one needs none.
"""

from typing import Any

from django.db import models

from records import messages


def without_nul(text: str) -> str:
    """PostgreSQL cannot hold a NUL, and a message may quote a file or a server."""
    return messages.cleaned(text, lambda part: part.replace("\0", ""))


class MessageField(models.TextField):
    """One message, several from `messages.lines`, or plain text."""

    def from_db_value(self, value: str | None, *_context: object) -> str | None:
        return value and messages.load(value)

    def get_prep_value(self, value: Any) -> Any:
        text = super().get_prep_value(value)
        return text and messages.dump(text)

    def deconstruct(self) -> Any:
        name, _path, args, kwargs = super().deconstruct()
        return name, "django.db.models.TextField", args, kwargs


def dump_within(text: str, most: int) -> str:
    """A message that would not fit with its code is kept in English."""
    if len(stored := messages.dump(text)) <= most:
        return stored
    return messages.english(text)[:most] if isinstance(text, messages.Message) else text


class ShortMessageField(models.CharField):
    """A name that people mostly give, but that Dovetail sometimes makes up."""

    def from_db_value(self, value: str | None, *_context: object) -> str | None:
        return value and messages.load(value)

    def get_prep_value(self, value: Any) -> Any:
        text = super().get_prep_value(value)
        return text and dump_within(text, self.max_length or 0)

    def deconstruct(self) -> Any:
        name, _path, args, kwargs = super().deconstruct()
        return name, "django.db.models.CharField", args, kwargs


class MessagesJSONField(models.JSONField):
    """JSON in which any string but a key may be a message."""

    def from_db_value(self, value: Any, expression: Any, connection: Any) -> Any:
        return messages.load_all(super().from_db_value(value, expression, connection))

    def get_prep_value(self, value: Any) -> Any:
        return messages.dump_all(super().get_prep_value(value))

    def deconstruct(self) -> Any:
        name, _path, args, kwargs = super().deconstruct()
        return name, "django.db.models.JSONField", args, kwargs
