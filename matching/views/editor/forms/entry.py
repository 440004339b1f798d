"""What the forms of all entries have in common."""

from collections.abc import Iterator, Mapping
from enum import StrEnum
from typing import Any, ClassVar

from django import forms

from catalog.indexing.indexes import Indexes
from matching.views.editor.draft import Draft
from records.record import RecordType


class EntryForm(forms.Form):
    """Always bound, so that the rule can be put in words at every keystroke."""

    use_required_attribute = False
    holds: ClassVar[Mapping[str, type[EntryForm]]] = {}
    """The name of each of its lists, and the form for the entries there."""

    def __init__(
        self, draft: Draft, indexes: Indexes, record_type: RecordType, path: str = ""
    ) -> None:
        self.prefix = path or None
        super().__init__({self.add_prefix(name): value for name, value in draft.items()})
        self.draft, self.indexes, self.applies_to = draft, indexes, record_type
        self.lists = {
            name: [
                form(entry, indexes, record_type, self.add_prefix(f"{name}-{n}"))
                for n, entry in enumerate(draft.get(name, ()))
            ]
            for name, form in self.holds.items()
        }

    def walk(self) -> Iterator[EntryForm]:
        yield self
        for entries in self.lists.values():
            for entry in entries:
                yield from entry.walk()

    def values(self, name: str) -> tuple[Any, ...]:
        """The finished entries of one list."""
        return tuple(entry.value() for entry in self.lists[name] if entry.finished)

    @property
    def finished(self) -> bool:
        return all(each.is_valid() for each in self.walk())

    @property
    def complaints(self) -> list[tuple[object, object]]:
        """The label and message of each error, with those that a closed panel would hide."""
        return [(box.label, error) for each in self.walk() for box in each for error in box.errors]

    def value(self) -> Any:
        raise NotImplementedError

    def redraw_on_change(self, name: str, instruction: str = "redraw") -> None:
        self.fields[name].widget.attrs["data-edit"] = f"{instruction}:{self.prefix or ''}"

    def add_ticks[E: StrEnum](self, group: str, names: Mapping[E, Any]) -> list[forms.BoundField]:
        """A checkbox for each member of a set."""
        for each, label in names.items():
            self.fields[f"{group}_{each}"] = forms.BooleanField(label=label, required=False)
        return [self[f"{group}_{each}"] for each in names]

    def ticked[E: StrEnum](self, group: str, kind: type[E]) -> frozenset[E]:
        return frozenset(each for each in kind if self[f"{group}_{each}"].value())
