"""Suggested points as a person weighs them, and saving them as a rule of their own."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

from matching.comparisons.elements import element
from matching.comparisons.grade import Grade
from matching.evaluation import tuning
from matching.evaluation.examples import EvaluationError, Example
from matching.evaluation.report import Figures, too_few
from matching.models import Matcher
from matching.rules import rule_json
from matching.rules.rule import Rule
from records.messages import Message, joined

_GRADES = {
    Grade.SAME: Message("same"),
    Grade.CLOSE: Message("close"),
    Grade.DIFFERENT: Message("different"),
    Grade.MISSING: Message("missing"),
}


@dataclass(frozen=True, slots=True)
class Change:
    what: str
    before: int
    after: int


@dataclass(frozen=True, slots=True)
class Proposal:
    rule: Rule
    changes: list[Change]
    before: Figures
    after: Figures

    @property
    def advice(self) -> str:
        if not self.changes:
            return Message("These pairs give no reason to change any points.")
        if (self.after.f1 or 0) <= (self.before.f1 or 0):
            return Message(
                "The suggested points do no better on these pairs. Keep the rule as it is."
            )
        if self.after.wrong > self.before.wrong:
            return Message("The suggested points miss fewer pairs, but make more false matches.")
        return Message("The suggested points do better on these pairs.")

    def dump(self) -> dict[str, Any]:
        return {
            "before": asdict(self.before),
            "after": asdict(self.after),
            "changes": [asdict(each) for each in self.changes],
            "rule": rule_json.dump(self.rule),
        }

    @classmethod
    def load(cls, stored: dict[str, Any]) -> Proposal:
        return cls(
            rule_json.load(stored["rule"]),
            [Change(**each) for each in stored["changes"]],
            Figures(**stored["before"]),
            Figures(**stored["after"]),
        )


def propose(
    rule: Rule, examples: Sequence[Example], after_fold: Callable[[], None] | None = None
) -> Proposal:
    same = sum(each.pair.same for each in examples)
    if caution := too_few(same, len(examples) - same):
        raise EvaluationError(Message("Points cannot be suggested. %(caution)s", caution=caution))
    found = tuning.suggest(rule, examples, after_fold=after_fold)
    changes = [each for each in _points(rule, found.rule) if each.before != each.after]
    return Proposal(found.rule, changes, Figures.of(found.before), Figures.of(found.after))


def save_copy(tuned: Rule, code: str, person: str = "") -> Matcher:
    """Always a new rule: a code that is in use raises RuleError."""
    description = Message("%(code)s with tuned points", code=tuned.code)
    copy = Matcher().become(replace(tuned, code=code.strip(), description=f"{description}"))
    copy.store(person, note=description)
    return copy


def _points(old: Rule, new: Rule) -> Iterator[Change]:
    for n, (point, tuned) in enumerate(zip(old.matchpoints, new.matchpoints, strict=True), 1):
        what: str = Message("Matchpoint %(number)d (%(name)s)", number=n, name=point.index)
        yield Change(what, point.score, tuned.score)
    for before, after in zip(old.comparisons, new.comparisons, strict=True):
        for grade in Grade:
            what = joined([element(before.element).name, _GRADES[grade]], ": ")
            yield Change(what, before.points[grade], after.points[grade])
