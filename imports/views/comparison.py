"""The review screen's table: our record, the incoming one and the result, field by field."""

from collections.abc import Collection
from dataclasses import dataclass
from hashlib import sha256

from django.http import QueryDict

from imports.models import Action, StagedRecord
from imports.staging.planning import Plan, Planner
from records.diff import align
from records.items.fields import items_of, without_items
from records.merging.review.poorer import poorer
from records.other_scripts import beside_their_fields, tag_meant
from records.record import Field, Record
from records.tags import is_repeatable

Choices = tuple[set[Field], set[Field]]
"""Our fields to keep, and the arriving ones to drop."""


def token(field: Field) -> str:
    """Names a field in a form, where its own control characters would not survive."""
    return sha256((field.tag + field.text).encode()).hexdigest()[:16]


def posted_choices(posted: QueryDict, plain: Plan) -> Choices:
    """A choice between two fields is posted as the token to keep and the one to drop, or either."""
    picked = [str(posted[name]).partition(":") for name in posted if name.startswith("pick-")]
    keep = {*posted.getlist("keep"), *(each[0] for each in picked)}
    drop = {*posted.getlist("drop"), *(each[2] for each in picked)}
    return _named(plain.existing, keep), _named(plain.result, drop)


def _named(record: Record | None, tokens: Collection[str]) -> set[Field]:
    return {field for field in record.fields if token(field) in tokens} if record else set()


@dataclass(frozen=True, slots=True)
class Choice:
    token: str
    made: bool


@dataclass(frozen=True, slots=True)
class Line:
    """`results` has two fields where a reviewer keeps both. `repeatable` says if one may."""

    existing: Field | None
    incoming: Field | None
    results: tuple[Field, ...]
    keep: Choice | None
    drop: Choice | None
    repeatable: bool
    planned: Field | None
    """The result before any choice was made."""

    @property
    def result(self) -> Field | None:
        return self.results[-1] if self.results else None

    @property
    def field(self) -> Field | None:
        return self.result or self.existing or self.incoming or self.planned

    @property
    def is_made(self) -> bool:
        """Whether neither record has the field, as with the 035 that keeps the incoming 001."""
        return self.existing is None and self.incoming is None

    @property
    def is_merged(self) -> bool:
        """Whether the result is neither ours nor the incoming field, so it has to be shown too."""
        return not self.is_made and self.result not in (None, self.existing, self.incoming)

    @property
    def loses_ours(self) -> bool:
        return self.existing is not None and self.existing not in self.results

    @property
    def takes_incoming(self) -> bool:
        return self.incoming != self.existing and self.incoming in self.results

    @property
    def effect(self) -> str:
        """same, kept (though the incoming record differs), added, removed, changed or refused."""
        if self.existing is None or len(self.results) > 1:
            return "added" if self.result else "refused"
        if self.result is None:
            return "removed"
        if self.result != self.existing:
            return "changed"
        return "same" if self.incoming == self.existing else "kept"


@dataclass(frozen=True, slots=True)
class Comparison:
    offered: Record
    plan: Plan
    lines: list[Line]
    poorer: list[str]


def compare(staged: StagedRecord, planner: Planner, action: Action, choices: Choices) -> Comparison:
    """Only what the overlay set would remove can be kept, and only what it brings dropped."""
    plain, plan = planner.plan(staged, action, ((), ())), planner.plan(staged, action, choices)
    offered = planner.offered(staged)
    before, after = (
        set((each if planner.chooses_items(staged) else without_items(each)).fields)
        if each
        else set()
        for each in (plan.existing, plain.result)
    )
    items = items_of(plan.existing) if plan.existing else []
    removed, brought = (
        {f for f in each if f.tag != "005"} for each in (before - after, after - before)
    )
    final, (keep, drop) = set(plan.result.fields), choices
    kind = (plain.result.flavour, plain.result.record_type)

    def choice(field: Field | None, among: set[Field], made: bool) -> Choice | None:
        return Choice(token(field), made) if field and field in among else None

    lines = []
    for old, new, result in beside_their_fields(align(plan.existing, offered, plain.result)):
        kept = old in removed and (old in keep or old in final)
        dropped = result in brought and (result in drop or (any(choices) and result not in final))
        results = tuple(filter(None, (old if kept else None, None if dropped else result)))
        repeatable = old is not None and old not in items and is_repeatable(*kind, tag_meant(old))
        offers = choice(old, removed, kept), choice(result, brought, dropped)
        lines.append(Line(old, new, results, *offers, repeatable, result))
    worse = poorer(plan.existing, offered, plan.result) if plan.existing else []
    return Comparison(offered, plan, lines, worse)
