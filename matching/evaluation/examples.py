"""Labelled pairs, reduced to what a rule observes in them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace

from catalog.indexes import Indexes
from matching.comparing.elements import element
from matching.comparing.grade import Grade
from matching.engine import Engine
from matching.rule import Rule
from records.description.description import Description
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
    """`possible` is false if the rule would never find the candidate, or would veto it.

    Nothing here depends on the rule's points, so one example serves every set of points.
    """

    pair: Pair
    hits: tuple[bool, ...]
    grades: tuple[Grade, ...]
    possible: bool

    def score(self, rule: Rule) -> int | None:
        if not self.possible:
            return None
        if rule.checks_only:
            return rule.threshold
        keyed = sum(p.score for p, hit in zip(rule.matchpoints, self.hits, strict=True) if hit)
        graded = zip(rule.comparisons, self.grades, strict=True)
        return keyed + sum(int(getattr(each, grade.value)) for each, grade in graded)

    def needs_review(self, rule: Rule) -> bool:
        score = self.score(rule)
        if score is None or score < rule.lowest_of_interest:
            return False
        graded = zip(rule.comparisons, self.grades, strict=True)
        return score < rule.threshold or any(grade in each.hold for each, grade in graded)


def observe(engine: Engine, pairs: Iterable[Pair]) -> list[Example]:
    graders = [element(each.element).grade for each in engine.rule.comparisons]
    # A verdict leaves out grades worth nothing, so it is asked only for keys and checks.
    ungraded = Engine(
        replace(engine.rule, comparisons=()), Indexes([*engine.indexes, *engine.key_sources])
    )
    examples = []
    for pair in pairs:
        verdict = ungraded.compare(pair.incoming, pair.held)
        sides = Description(pair.incoming), Description(pair.held)
        examples.append(
            Example(
                pair,
                tuple(bool(point.key) for point in verdict.points),
                tuple(grade(*sides) for grade in graders),
                not verdict.vetoes and engine.would_find(pair.incoming, pair.held, verdict),
            )
        )
    return examples
