"""One step of a template, and the condition on it."""

import re
from dataclasses import dataclass
from functools import lru_cache

from records.record import Field
from records.selector import LEADER, Selector
from records.translation import Labelled
from records.translation import gettext_noop as _


class Verb(Labelled):
    """The first six values are Koha's names for its actions."""

    ADD = "add_field", _("Add a new field")
    UPDATE = "update_field", _("Update a field, or add it")
    DELETE = "delete_field", _("Delete")
    COPY = "copy_field", _("Copy")
    COPY_AND_REPLACE = "copy_and_replace_field", _("Copy and replace")
    MOVE = "move_field", _("Move")
    ADD_ONCE = "add_field_once", _("Add a field, unless it is there")
    PREFIX = "prefix_value", _("Put text before")
    SUFFIX = "suffix_value", _("Put text after")
    REPLACE_TEXT = "replace_text", _("Replace or remove text")
    SET_POSITION = "set_position", _("Set a position")


TRANSFERS = (Verb.COPY, Verb.COPY_AND_REPLACE, Verb.MOVE)
ADDITIONS = (Verb.ADD, Verb.ADD_ONCE)
TEXT_EDITS = (Verb.PREFIX, Verb.SUFFIX, Verb.REPLACE_TEXT, Verb.SET_POSITION)
"""They change a value that is there, by plain text and with no regular expression."""


class Sense(Labelled):
    IF = "if", _("Only if")
    UNLESS = "unless", _("Unless")


class Comparison(Labelled):
    EXISTS = "exists", _("exists")
    NOT_EXISTS = "not_exists", _("does not exist")
    EQUALS = "equals", _("equals")
    NOT_EQUALS = "not_equals", _("does not equal")


WITH_VALUE = (Comparison.EQUALS, Comparison.NOT_EQUALS)


@dataclass(frozen=True, slots=True)
class Place:
    """A tag or tag pattern, and one subfield code or none."""

    tag: str
    subfield: str = ""

    def __str__(self) -> str:
        return f"{self.tag}${self.subfield}" if self.subfield else self.tag

    @property
    def selector(self) -> Selector:
        return _selector(self.tag, self.subfield)

    @property
    def is_leader(self) -> bool:
        return self.tag.upper() == LEADER

    @property
    def is_control(self) -> bool:
        return self.is_leader or (self.tag.startswith("00") and not self.selector.is_pica)

    @property
    def is_definite(self) -> bool:
        """Whether a field can be made here, which it cannot under a pattern."""
        if self.selector.is_pica:
            return not re.search(r"[.*-]", self.tag)
        return self.selector.is_one_tag

    def has_tag_of(self, other: Place) -> bool:
        return self.tag.upper().replace("X", ".") == other.tag.upper().replace("X", ".")

    def values(self, field: Field) -> list[str]:
        if self.subfield:
            return field.values(self.subfield)
        return [self.selector.value(*field)]

    def new_field(self, subfields: list[tuple[str, str]], head: str = "") -> Field:
        """`head` is the indicators, or the occurrence of the PICA+ field being copied."""
        if self.is_control:
            return Field(self.tag, subfields[0][1])
        if not self.selector.is_pica:
            return Field.of(self.tag, head.ljust(2), subfields)
        occurrence = self.tag[4:].strip("/[]")
        if not occurrence and self.tag.startswith("2"):
            occurrence = head or "01"
        return Field.of(self.tag[:4], occurrence if occurrence.strip("0") else "", subfields)


_selector = lru_cache(maxsize=1024)(Selector)


@dataclass(frozen=True, slots=True)
class Condition:
    sense: Sense
    place: Place
    comparison: Comparison = Comparison.EXISTS
    value: str = ""
    is_pattern: bool = False


@dataclass(frozen=True, slots=True)
class Substitution:
    """Perl's s/pattern/replacement/modifiers."""

    pattern: str
    replacement: str = ""
    modifiers: str = ""


@dataclass(frozen=True, slots=True)
class Step:
    verb: Verb
    place: Place
    value: str = ""
    target: Place | None = None
    to_new_field: bool = False
    first_only: bool = False
    indicators: str = ""
    substitution: Substitution | None = None
    condition: Condition | None = None
    new_text: str = ""
    """What REPLACE_TEXT puts in the place of `value`."""
    start: int = 0
    """Where SET_POSITION writes `value`, counted from 0."""
    prefix: str = ""
    """What a transfer puts before each value."""
