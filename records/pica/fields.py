"""PICA+ subfields and fields as objects that are valid from construction.

Two of them are the same only if they are one object, so a repeated value can be removed singly.
"""

import re
from collections.abc import Iterable
from unicodedata import normalize

from records import record as core
from records.pica.assembly import CODES, TAG, UNSTORABLE, head_of
from records.pica.levels import LAST_COPY


class Subfield:
    """A fixed code and a value that is never empty."""

    def __init__(self, code: str, value: str) -> None:
        if code not in CODES:
            raise ValueError(f"{code!r} is not a subfield code. Use one ASCII letter or digit.")
        self._code = code
        self.value = value

    @property
    def code(self) -> str:
        return self._code

    @property
    def value(self) -> str:
        return self._value

    @value.setter
    def value(self, value: str) -> None:
        if not isinstance(value, str) or not value:
            raise ValueError(f"Subfield ${self.code} needs a text that is not empty.")
        if found := UNSTORABLE.search(value):
            raise ValueError(f"Subfield ${self.code} cannot hold U+{ord(found[0]):04X}.")
        self._value = value

    def __str__(self) -> str:
        return self.value

    def __repr__(self) -> str:
        return f"Subfield({self.code!r}, {self.value!r})"


class Field:
    """A fixed tag and occurrence, and an ordered list of subfields."""

    def __init__(
        self, tag: str, occurrence: int | str | None = 0, subfields: Iterable[Subfield] = ()
    ) -> None:
        if not re.fullmatch(TAG, tag):
            raise ValueError(f"{tag!r} is not a PICA+ tag such as 021A or 003@.")
        most = LAST_COPY if tag[0] == "2" else 99
        digits = str(occurrence or 0)
        if not re.fullmatch("[0-9]{1,3}", digits) or int(digits) > most:
            raise ValueError(f"Field {tag}: the occurrence must be 0 to {most}, not {digits}.")
        self._tag = tag
        self._occurrence = int(digits)
        self.set_subfields(subfields)

    @classmethod
    def from_core(cls, field: core.Field) -> Field:
        """Files may have subfields with no value. They are left out."""
        subfields = [Subfield(code, value) for code, value in field.subfields if value]
        return cls(field.tag, field.head, subfields)

    def to_core(self) -> core.Field:
        subfields = [(each.code, normalize("NFC", each.value)) for each in self._subfields]
        return core.Field.of(self.tag, head_of(self.tag, self.occurrence), subfields)

    @property
    def tag(self) -> str:
        return self._tag

    @property
    def occurrence(self) -> int:
        return self._occurrence

    @property
    def level(self) -> int:
        return int(self.tag[0])

    @property
    def shorthand(self) -> str:
        """Tag and occurrence, such as 021A/00."""
        return f"{self.tag}/{self.occurrence:02d}"

    def is_empty(self) -> bool:
        return not self._subfields

    def get_subfields(self, *codes: str) -> list[Subfield | None]:
        """All subfields, or one for each code, with None for a gap.

        A code given again asks for the next subfield with that code.
        """
        if not codes:
            return list(self._subfields)
        queues = {code: iter([s for s in self._subfields if s.code == code]) for code in codes}
        return [next(queues[code], None) for code in codes]

    def add_subfield(self, subfield: Subfield) -> None:
        self.set_subfields([*self._subfields, subfield])

    def set_subfields(self, subfields: Iterable[Subfield]) -> None:
        listed = list(subfields)
        if not all(isinstance(each, Subfield) for each in listed):
            raise ValueError(f"Field {self.shorthand} takes only Subfield objects.")
        if len(set(listed)) < len(listed):
            raise ValueError(f"Field {self.shorthand} cannot hold the same Subfield twice.")
        self._subfields = listed

    def remove_subfield(self, subfield: Subfield) -> None:
        if subfield not in self._subfields:
            raise ValueError(f"Field {self.shorthand} does not hold {subfield!r}.")
        self._subfields.remove(subfield)

    def __repr__(self) -> str:
        return f"Field({self.tag!r}, {self.occurrence}, {self._subfields!r})"
