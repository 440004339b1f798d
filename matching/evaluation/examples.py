"""Labelled pairs, reduced to what a rule observes in them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from matching.comparing.elements import element
from matching.comparing.grade import Grade
from matching.engine import Engine
from matching.rule import Rule
from records.description.description import Description
from records.record import Record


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


def observe(engine: Engine, pairs: Iterable[Pair]) -> list[Example]:
    graders = [element(each.element).grade for each in engine.rule.comparisons]
    examples = []
    for pair in pairs:
        verdict = engine.compare(pair.incoming, pair.held)
        sides = Description(pair.incoming), Description(pair.held)
        found = engine.would_find(pair.incoming, pair.held, verdict)
        examples.append(
            Example(
                pair,
                tuple(bool(point.key) for point in verdict.points),
                tuple(grade(*sides) for grade in graders),
                found and not verdict.vetoes,
            )
        )
    return examples
