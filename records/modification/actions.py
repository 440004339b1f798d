"""What one step does to one record."""

import re
from collections.abc import Callable, Iterable
from datetime import date
from unicodedata import normalize

from records.messages import Message
from records.modification import patterns
from records.modification.step import (
    ADDITIONS,
    TEXT_EDITS,
    WITH_VALUE,
    Comparison,
    Condition,
    Place,
    Sense,
    Step,
    Verb,
)
from records.record import Field, Flavour, Record
from records.selector import LEADER

Subfields = list[tuple[str, str]]

_UNSTORABLE = re.compile(r"[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


class StepError(ValueError):
    pass


def perform(step: Step, record: Record, today: date) -> Record:
    """A step for MARC leaves a PICA+ record alone, and the other way round."""
    if step.place.selector.is_pica != (record.flavour is Flavour.PICA):
        return record
    return _Run(step, record, today).result()


class _Run:
    """Fields keep their positions until the end: a removed one is None and new ones wait."""

    def __init__(self, step: Step, record: Record, today: date) -> None:
        self.step = step
        self.record = record
        self.today = today
        self.before = [Field(LEADER, record.leader)] if step.place.is_leader else record.fields
        self.changed: dict[int, Field | None] = {}
        self.added: list[Field] = []

    def result(self) -> Record:
        step, condition = self.step, self.step.condition
        chosen = self.positions(step.place)
        if condition:
            if chosen and step.verb not in ADDITIONS and condition.place.has_tag_of(step.place):
                chosen = [at for at in chosen if self.holds(condition, [self.before[at]])]
                if not chosen:
                    return self.record
            elif not self.holds(condition, condition.place.selector.fields(self.record)):
                return self.record
        self.act(chosen[:1] if step.first_only else chosen)
        return self.assembled() if self.changed or self.added else self.record

    def positions(self, place: Place) -> list[int]:
        covers = place.selector.covers
        return [at for at, field in enumerate(self.before) if covers(field)]

    def holds(self, condition: Condition, fields: Iterable[tuple[str, str]]) -> bool:
        values = [value for field in fields for value in condition.place.values(Field(*field))]
        if condition.comparison not in WITH_VALUE:
            found = bool(values)
        elif condition.is_pattern:
            pattern = patterns.compiled(self.dated(condition.value))
            found = any(patterns.occurs(pattern, value) for value in values)
        else:
            found = self.typed(condition.value) in values
        wanted = condition.comparison in (Comparison.EXISTS, Comparison.EQUALS)
        return (found == wanted) == (condition.sense is Sense.IF)

    def dated(self, text: str) -> str:
        return text.replace("__CURRENTDATE__", self.today.isoformat())

    def typed(self, text: str) -> str:
        return normalize("NFC", _UNSTORABLE.sub(" ", self.dated(text)))

    def rewritten(self, value: str) -> str:
        if self.step.verb in TEXT_EDITS:
            return self.edited(value)
        value = self.substituted(value)
        return _prefixed(self.typed(self.step.prefix), value) if self.step.prefix else value

    def edited(self, value: str) -> str:
        """Text that is already before or after the value is not put there again."""
        step, text = self.step, self.typed(self.step.value)
        if step.verb is Verb.PREFIX:
            return _prefixed(text, value)
        if step.verb is Verb.SUFFIX:
            return value if not value or value.endswith(text) else value + text
        if step.verb is Verb.REPLACE_TEXT:
            return value.replace(text, self.typed(step.new_text))
        return value[: step.start].ljust(step.start) + text + value[step.start + len(text) :]

    def substituted(self, value: str) -> str:
        if not (wanted := self.step.substitution):
            return value
        pattern = patterns.compiled(wanted.pattern, "i" in wanted.modifiers)
        replacement = self.typed(wanted.replacement)
        return patterns.substitute(pattern, replacement, value, every="g" in wanted.modifiers)

    def act(self, chosen: list[int]) -> None:
        step, place, target = self.step, self.step.place, self.step.target
        if step.verb is Verb.ADD:
            self.add(place, self.typed(step.value))
        elif step.verb is Verb.ADD_ONCE:
            value = self.typed(step.value)
            if not any(value in place.values(self.before[at]) for at in self.positions(place)):
                self.add(place, value)
        elif step.verb in TEXT_EDITS:
            self.rewrite(chosen)
        elif step.verb is Verb.DELETE:
            self.delete(chosen)
        elif step.verb is Verb.UPDATE or target is None:
            self.update(chosen)
        elif step.to_new_field and target.subfield:
            self.transfer_values(chosen, target)
        elif target.has_tag_of(place) and target.subfield == place.subfield and self.replaces:
            self.rewrite(chosen)
        elif not (place.subfield or target.subfield):
            self.transfer_fields(chosen, target)
        elif target.has_tag_of(place):
            for at in chosen:
                self.transfer_within(at, target.subfield)
        else:
            self.transfer_values(chosen, target)

    @property
    def replaces(self) -> bool:
        return self.step.verb is not Verb.COPY

    def edit(self, at: int, change: Callable[..., Subfields], *arguments: object) -> None:
        field = self.changed.get(at, self.before[at])
        if field:
            self.changed[at] = _refilled(field, change(_parts(field), *arguments))

    def add(self, place: Place, value: str) -> None:
        self.added.append(place.new_field([(place.subfield, value)], self.step.indicators))

    def delete(self, chosen: list[int]) -> None:
        code = self.step.place.subfield
        for at in chosen:
            if code:
                self.edit(at, _without, code)
            else:
                self.changed[at] = None

    def update(self, chosen: list[int]) -> None:
        place, value = self.step.place, self.typed(self.step.value)
        if self.step.substitution:
            self.rewrite(chosen)
        elif chosen:
            for at in chosen:
                # A pattern such as 0XX also covers control fields, which take no subfield.
                if self.before[at].is_control != bool(place.subfield):
                    self.edit(at, _set, place.subfield, value)
        elif place.is_definite:
            self.add(place, value)

    def rewrite(self, chosen: list[int]) -> None:
        for at in chosen:
            self.edit(at, self.rewritten_parts)

    def rewritten_parts(self, parts: Subfields) -> Subfields:
        """A value that the replacement empties is left out."""
        kept = []
        for code, value in parts:
            new = self.rewritten(value) if self.step.place.subfield in ("", code) else value
            if new or not value:
                kept.append((code, new))
        return kept

    def values(self, chosen: list[int]) -> list[str]:
        found = (value for at in chosen for value in self.step.place.values(self.before[at]))
        return [value for value in map(self.rewritten, found) if value]

    def transfer_fields(self, chosen: list[int], target: Place) -> None:
        for field in (self.before[at] for at in chosen):
            if not (parts := self.rewritten_parts(_parts(field))):
                continue
            if target.has_tag_of(self.step.place):
                self.added += filter(None, [_refilled(field, parts)])
            elif field.is_control == target.is_control:
                self.added.append(target.new_field(parts, field.head))
        if self.step.verb is Verb.COPY_AND_REPLACE:
            self.changed |= dict.fromkeys(self.positions(target)[: len(self.added)])
        elif self.step.verb is Verb.MOVE:
            self.delete(chosen)

    def transfer_within(self, at: int, code: str) -> None:
        """Each field keeps its own values, so that one 020's ISBN never lands in another."""
        source = self.step.place.subfield
        if self.step.verb is Verb.MOVE and not self.before[at].values(code):
            self.rewrite([at])
            self.edit(at, _renamed, source, code)
            return
        if values := self.values([at]):
            if self.replaces:
                self.edit(at, _set, code, values.pop(0))
            self.edit(at, _extended, code, values)
        if self.step.verb is Verb.MOVE:
            self.delete([at])

    def transfer_values(self, chosen: list[int], target: Place) -> None:
        values, targets, code = self.values(chosen), self.positions(target), target.subfield
        if target.is_control:
            values = values[:1]
        if not targets or self.step.to_new_field or (target.is_control and not self.replaces):
            for value in values:
                self.add(target, value)
        else:
            if self.replaces:
                paired = values * len(targets) if len(values) == 1 else values
                for at, value in zip(targets, paired, strict=False):
                    self.edit(at, _set, code, value)
                values = values[len(targets) :]
            for at in targets:
                self.edit(at, _extended, code, values)
        if self.step.verb is Verb.MOVE:
            self.delete(chosen)

    def assembled(self) -> Record:
        after = (self.changed.get(at, field) for at, field in enumerate(self.before))
        fields = [field for field in after if field]
        if self.step.place.is_leader:
            leader = fields[0].text if fields else ""
            if len(leader) != 24 or not leader.isascii():
                raise StepError(
                    Message(
                        "the leader would become “%(leader)s”. Keep it to 24 plain characters.",
                        leader=leader,
                    )
                )
            return Record.of(self.record.fields, leader, self.record.flavour)
        for new in reversed(self.added):
            later = (at for at, field in enumerate(fields) if field.tag >= new.tag)
            fields.insert(next(later, len(fields)), new)
        return self.record.with_fields(fields)


def composed(record: Record) -> Record:
    """In NFC, value by value, so that an accent never joins a subfield code."""
    if normalize("NFC", record.text) == record.text:
        return record
    return record.with_fields(
        _refilled(field, [(code, normalize("NFC", value)) for code, value in _parts(field)])
        or field
        for field in record.fields
    )


def _prefixed(text: str, value: str) -> str:
    return value if not value or value.startswith(text) else text + value


def _parts(field: Field) -> Subfields:
    """A control field is handled as one subfield with no code."""
    return [("", field.text)] if field.is_control else field.subfields


def _refilled(field: Field, parts: Subfields) -> Field | None:
    if parts == _parts(field):
        return field
    if not parts:
        return None
    if field.is_control:
        return Field(field.tag, parts[0][1])
    return Field.of(field.tag, field.head, parts)


def _without(parts: Subfields, code: str) -> Subfields:
    return [part for part in parts if part[0] != code]


def _extended(parts: Subfields, code: str, values: list[str]) -> Subfields:
    return [*parts, *((code, value) for value in values)]


def _renamed(parts: Subfields, old: str, new: str) -> Subfields:
    return [(new if code == old else code, value) for code, value in parts]


def _set(parts: Subfields, code: str, value: str) -> Subfields:
    at = next((at for at, part in enumerate(parts) if part[0] == code), len(parts))
    return [*parts[:at], (code, value), *parts[at + 1 :]]
