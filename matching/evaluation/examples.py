"""Labelled pairs, reduced to what a rule observes in them."""

from collections.abc import Iterable
from dataclasses import dataclass

from matching.engine import Engine, Observation
from matching.evaluation.rates import Answer
from matching.rules.rule import Rule
from records.messages import Message
from records.record import Record


class EvaluationError(ValueError):
    """The pairs cannot be used. The message gives the cause and the remedy."""


@dataclass(frozen=True, slots=True)
class Pair:
    incoming: Record
    held: Record
    same: bool


@dataclass(frozen=True, slots=True)
class Example:
    """Nothing here depends on the rule's points, so one example serves every set of points."""

    pair: Pair
    seen: Observation

    def score(self, rule: Rule) -> int | None:
        if not self.seen.possible:
            return None
        if rule.checks_only:
            return rule.threshold
        hits = zip(rule.matchpoints, self.seen.hits, strict=True)
        graded = zip(rule.comparisons, self.seen.grades, strict=True)
        keyed = sum(point.score for point, hit in hits if hit)
        return keyed + sum(int(getattr(each, grade.value)) for each, grade in graded if grade)

    def is_sure(self, rule: Rule) -> bool:
        score = self.score(rule)
        if score is None or score < rule.threshold or not self.seen.identified:
            return False
        graded = zip(rule.comparisons, self.seen.grades, strict=True)
        return not any(grade in each.hold for each, grade in graded)

    def needs_review(self, rule: Rule) -> bool:
        score = self.score(rule)
        cost = 0 if self.seen.slip is None else rule.comparisons[self.seen.slip].different
        in_question = score is not None and (
            score >= rule.lowest_of_interest
            or score - cost >= rule.threshold
            or self.seen.same_number
        )
        return (in_question or self.seen.same_link) and not self.is_sure(rule)

    def answer(self, rule: Rule) -> Answer:
        if self.is_sure(rule):
            return Answer.SURE
        return Answer.REVIEW if self.needs_review(rule) else Answer.NEW


def of_type(pair: Pair, rule: Rule) -> Pair:
    """The pair, if it is of the type of record that the rule is for."""
    for record in (pair.incoming, pair.held):
        if record.record_type is not rule.record_type:
            raise EvaluationError(
                Message(
                    "%(code)s is for another type of record than “%(number)s”. Choose "
                    "another rule.",
                    code=rule.code,
                    number=record.control_number,
                )
            )
    return pair


def observe(engine: Engine, pairs: Iterable[Pair]) -> list[Example]:
    return [Example(pair, engine.observe(pair.incoming, pair.held)) for pair in pairs]
