"""Messages that are made now, perhaps stored, and read later in the reader's language.

A `Message` is a `str` that holds its English wording, so comparisons, JSON and CSV see English.
`str()`, `%s`, f-strings and templates give the active language. Making one translates nothing.

    Message("Field %(tag)s is empty.", tag=tag)
    plural_message("%(count)s record", "%(count)s records", count=n)
    context_message("carrier", "print")

Its code is the gettext message id, so one that a later release has dropped still reads in English.
"""

import json
from collections.abc import Callable, Container, Iterable, Mapping
from functools import cached_property
from typing import Any, NamedTuple, Self

from records import translation

# A noncharacter, which Unicode keeps for a program's own use.
_MARK = "\ufdd0"


class Code(NamedTuple):
    singular: str
    plural: str = ""
    context: str = ""


_JOINED = Code("")


class Message(str):
    """Values are numbers, text, messages, or lists of them, which read as "a, b, c".

    Anything else, such as an exception, counts as its `str()`, which keeps the message it carries.
    A whole number is grouped in thousands by `%(n)s`, and left bare by `%(n)d`.
    """

    code: Code
    values: Mapping[str, Any]

    def __new__(cls, message: str, /, **values: object) -> Self:
        return cls._of(Code(message), {name: _value(each) for name, each in values.items()})

    @classmethod
    def _of(cls, code: Code, values: Mapping[str, Any], *, translated: bool = False) -> Self:
        made = str.__new__(cls, _worded(code, values, translated))
        made.code, made.values = code, values
        return made

    def __str__(self) -> str:
        """Still a message, so `str(error)` can be stored or be the value of another."""
        return self._of(self.code, self.values, translated=True)

    def __reduce__(self) -> tuple[Any, ...]:
        return self._of, (self.code, self.values)

    @cached_property
    def stored(self) -> str:
        """Staging writes the same few labels for every record."""
        return dump(self)

    def splitlines(self, keepends: bool = False) -> list[str]:
        """The messages that `lines` put together."""
        if self.code != _JOINED or self.values.get("by") != "\n":
            return [self]
        return [line for part in self.values["parts"] for line in part.splitlines()]


def plural_message(singular: str, plural: str, /, *, count: int, **values: object) -> Message:
    given = {name: _value(each) for name, each in values.items()}
    return Message._of(Code(singular, plural), {"count": count, **given})


def context_message(context: str, message: str, /, **values: object) -> Message:
    given = {name: _value(each) for name, each in values.items()}
    return Message._of(Code(message, context=context), given)


def joined(parts: Iterable[object], by: str = " ") -> str:
    """Whole sentences, one after another. `str.join` would keep nothing but their English."""
    kept = [_value(part) for part in parts if part]
    if len(kept) == 1 or not any(isinstance(part, Message) for part in kept):
        return kept[0] if len(kept) == 1 else by.join(kept)
    return Message._of(_JOINED, {"by": by, "parts": kept})


def lines(parts: Iterable[object]) -> str:
    """For a column that holds one message a line. `splitlines()` gives them back."""
    return joined(parts, "\n")


def explained(what: object, cause: object) -> Message:
    """For example: "Add item 39001: Koha answered HTTP 500."."""
    return Message("%(what)s: %(cause)s", what=what, cause=cause)


def all_of(items: Iterable[str]) -> str:
    """For example: "a, b and c"."""
    *first, last = list(items) or [""]
    return Message("%(first)s and %(last)s", first=first, last=last) if first else last


def any_of(items: Iterable[str]) -> str:
    """For example: "a, b or c"."""
    *first, last = list(items) or [""]
    return Message("%(first)s or %(last)s", first=first, last=last) if first else last


def includes(text: str, message: Message) -> bool:
    """Whether one of the lines is this message, or its wording as an earlier release stored it."""
    return any(
        line.code == message.code if isinstance(line, Message) else line == message
        for line in text.splitlines()
    )


def if_shipped(text: str, shipped: Container[str]) -> str:
    """Text that Dovetail installed is translated until the library edits it."""
    return str(Message(text)) if text in shipped else text


def english(text: str) -> str:
    """As a plain `str`, whatever language is active."""
    return _worded(text.code, text.values, False) if isinstance(text, Message) else text


def replaced(text: str, others: Mapping[Code, str]) -> str:
    """With other wording in place of the messages that have these codes, at any depth."""

    def each(value: Any) -> Any:
        if isinstance(value, list):
            return [each(item) for item in value]
        return replaced(value, others) if isinstance(value, Message) else value

    if not isinstance(text, Message):
        return text
    values = {name: each(value) for name, value in text.values.items()}
    return others.get(text.code) or Message._of(text.code, values)


def cleaned(text: str, clean: Callable[[str], str]) -> str:
    """With `clean` applied to plain text, or to all the text that a message quotes."""

    def each(value: Any) -> Any:
        if isinstance(value, list):
            return [each(item) for item in value]
        return cleaned(value, clean) if isinstance(value, str) else value

    if not isinstance(text, Message):
        return clean(text)
    return Message._of(text.code, {name: each(value) for name, value in text.values.items()})


def dump(text: str) -> str:
    """As it goes into a text column or a JSON string. Plain text stays as it is."""
    if isinstance(text, Message):
        if not (text.values or text.code.context or text.code.singular.startswith(("{", '"'))):
            return _MARK + text.code.singular
    elif not text.startswith(_MARK):
        return text
    return _MARK + json.dumps(_to_json(text), ensure_ascii=False, separators=(",", ":"))


def load(stored: str) -> str:
    """The reverse of `dump`. Plain text, such as an earlier release's sentence, stays as it is."""
    if not stored.startswith(_MARK):
        return stored
    if not stored.startswith(("{", '"'), 1):
        return Message(stored[1:])
    try:
        return _from_json(json.loads(stored[1:]))  # type: ignore[no-any-return]
    except ValueError, LookupError, TypeError, AttributeError:
        return stored[1:]


def dump_all(value: Any) -> Any:
    """`dump` for every string in a JSON value."""
    return _throughout(value, dump)


def load_all(value: Any) -> Any:
    return _throughout(value, load)


def _throughout(value: Any, change: Callable[[str], str]) -> Any:
    if isinstance(value, dict):
        return {key: _throughout(each, change) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_throughout(each, change) for each in value]
    return change(value) if isinstance(value, str) else value


def _to_json(value: Any) -> Any:
    if isinstance(value, Message):
        code = value.code if any(value.code[1:]) else value.code[:1]
        return {"": code} | {name: _to_json(each) for name, each in value.values.items()}
    return [_to_json(each) for each in value] if isinstance(value, list) else value


def _from_json(value: Any) -> Any:
    if isinstance(value, dict):
        code = Code(*value.pop(""))
        return Message._of(code, {name: _from_json(each) for name, each in value.items()})
    return [_from_json(each) for each in value] if isinstance(value, list) else value


def _value(value: object) -> Any:
    if type(value) in (str, int, float, Message):
        return value
    return [_value(each) for each in value] if isinstance(value, list | tuple) else str(value)


class _Grouped(int):
    separator = ","

    def __str__(self) -> str:
        return f"{int(self):,}".replace(",", self.separator)


def _shown(value: Any, translated: bool) -> Any:
    if isinstance(value, Message):
        return _worded(value.code, value.values, translated)
    if isinstance(value, list):
        return ", ".join([str(_shown(each, translated)) for each in value])
    if isinstance(value, int) and abs(value) >= 1000:
        value = _Grouped(value)
        if translated:
            value.separator = translation.pgettext("thousands separator", ",")
    return value


def _worded(code: Code, values: Mapping[str, Any], translated: bool) -> str:
    if code == _JOINED and values:
        return str(values["by"]).join([_shown(part, translated) for part in values["parts"]])
    singular, plural, context = code
    if not translated or not singular:
        wording = plural if plural and values["count"] != 1 else singular
    elif plural:
        wording = translation.ngettext(singular, plural, values["count"])
    else:
        wording = (
            translation.pgettext(context, singular) if context else translation.gettext(singular)
        )
    if not values:
        return wording
    try:
        return wording % {name: _shown(each, translated) for name, each in values.items()}
    except LookupError, TypeError, ValueError:
        if not translated:
            raise
        return _worded(code, values, False)
