"""The pairs on which a rule and the labels disagree most, with the rule's reasons."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

from matching.engine import Engine
from matching.engine.evidence import Verdict
from matching.evaluation.examples import Example
from matching.rules.rule import Rule
from records.record import Record
from records.summary import Summary, summarise

WORST = 10


@dataclass(frozen=True, slots=True)
class Named:
    control_number: str
    summary: Summary

    @classmethod
    def of(cls, record: Record) -> Named:
        return cls(record.control_number, summarise(record))

    @classmethod
    def load(cls, stored: dict[str, Any]) -> Named:
        return cls(stored["control_number"], Summary(**stored["summary"]))


@dataclass(frozen=True, slots=True)
class Mistake:
    """`found` is false if the records share no key, so that their points are never counted.

    Unless it is `reviewed`, nobody would see it: it is a wrong sure match, or a true miss.
    """

    incoming: Named
    held: Named
    verdict: Verdict
    found: bool
    reviewed: bool

    @classmethod
    def of(cls, engine: Engine, example: Example) -> Mistake:
        incoming, held = example.pair.incoming, example.pair.held
        verdict = engine.compare(incoming, held)
        found = engine.would_find(incoming, held, verdict)
        reviewed = example.needs_review(engine.rule)
        return cls(Named.of(incoming), Named.of(held), verdict, found, reviewed)

    def dump(self) -> dict[str, Any]:
        return asdict(self) | {"verdict": self.verdict.report()}

    @classmethod
    def load(cls, stored: dict[str, Any]) -> Mistake:
        incoming, held = Named.load(stored["incoming"]), Named.load(stored["held"])
        verdict = Verdict.load(stored["verdict"])
        return cls(incoming, held, verdict, stored["found"], stored["reviewed"])


def worst_false_matches(engine: Engine, examples: Sequence[Example]) -> list[Mistake]:
    """Different pairs that reach the threshold: the sure ones first, then by score."""
    rule = engine.rule
    wrong = [e for e in examples if not e.pair.same and _score(e, rule) >= rule.threshold]
    wrong.sort(key=lambda each: (each.needs_review(rule), -_score(each, rule)))
    return [Mistake.of(engine, each) for each in wrong[:WORST]]


def worst_misses(engine: Engine, examples: Sequence[Example]) -> list[Mistake]:
    """Same pairs that fall short of it: those called new first, then from the lowest score."""
    rule = engine.rule
    missed = [e for e in examples if e.pair.same and _score(e, rule) < rule.threshold]
    missed.sort(key=lambda each: (each.needs_review(rule), _score(each, rule)))
    return [Mistake.of(engine, each) for each in missed[:WORST]]


def _score(example: Example, rule: Rule) -> float:
    score = example.score(rule)
    return -math.inf if score is None else score
