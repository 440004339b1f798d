"""The review screen's table: catalogue record, incoming record and result, field by field."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass
from hashlib import sha256

from imports.models import Action, StagedRecord
from imports.overlaying.items import without_items
from imports.planning import Plan, Planner
from records.diff import align
from records.record import Field, Record
from records.tags import is_repeatable


def token(field: Field) -> str:
    """Names a field in a form, where its own control characters would not survive."""
    return sha256((field.tag + field.text).encode()).hexdigest()[:16]


def named(record: Record | None, tokens: Collection[str]) -> set[Field]:
    return {field for field in record.fields if token(field) in tokens} if record else set()


@dataclass(frozen=True, slots=True)
class Choice:
    token: str
    made: bool


@dataclass(frozen=True, slots=True)
class Line:
    existing: Field | None
    incoming: Field | None
    result: Field | None
    keep: Choice | None
    drop: Choice | None

    @property
    def field(self) -> Field | None:
        return self.result or self.existing or self.incoming

    @property
    def effect(self) -> str:
        """same, kept (though the incoming record differs), added, removed, changed or refused."""
        if self.existing is None:
            return "added" if self.result else "refused"
        if self.result is None:
            return "removed"
        if self.result != self.existing:
            return "changed"
        return "same" if self.incoming == self.existing else "kept"


@dataclass(frozen=True, slots=True)
class Comparison:
    plan: Plan
    lines: list[Line]


def compare(
    staged: StagedRecord, planner: Planner, action: Action, keep: set[Field], drop: set[Field]
) -> Comparison:
    """Only what the overlay rules would remove can be kept, and only what they bring dropped."""
    plain = planner.plan(staged, action, ((), ()))
    plan = planner.plan(staged, action, (keep, drop))
    before = set(without_items(plan.existing).fields) if plan.existing else set()
    after = set(without_items(plain.result).fields)

    def choice(field: Field | None, among: set[Field], made: set[Field]) -> Choice | None:
        return Choice(token(field), field in made) if field and field in among else None

    removed = {field for field in before - after if field.tag != "005"}
    # Where there can be only one, keeping ours is dropping theirs: one box is enough.
    kind = (plain.result.flavour, plain.result.record_type)
    single = {field.tag for field in before - after if not is_repeatable(*kind, field.tag)}
    brought = {field for field in after - before if field.tag not in single}
    lines = [
        Line(old, new, result, choice(old, removed, keep), choice(new, brought, drop))
        for old, new, result in align(plan.existing, staged.record, plan.result)
    ]
    return Comparison(plan, lines)
