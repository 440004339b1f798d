"""What the command and the page say about a rule: its figures and its worst mistakes."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass

from django.utils.translation import gettext as _

from matching.engine import Engine
from matching.evaluation.examples import EvaluationError, Example, Pair, observe
from matching.evaluation.measures import Measures, curve, measure
from matching.evidence import Verdict
from matching.rule import Rule
from records.record import Record
from records.summary import Summary, summarise

WORST = 10
# Of each answer. With fewer, a fold of the cross-validation may have none.
FEWEST = 10
TABLE_ROWS = 12


@dataclass(frozen=True, slots=True)
class Named:
    control_number: str
    summary: Summary

    @classmethod
    def of(cls, record: Record) -> Named:
        return cls(record.control_number, summarise(record))


@dataclass(frozen=True, slots=True)
class Mistake:
    """`found` is false if the records share no key, so that their points are never counted."""

    incoming: Named
    held: Named
    verdict: Verdict
    found: bool
    reviewed: bool


class Report:
    """A pair matches if it reaches the threshold, even where a comparison holds it for review."""

    def __init__(self, rule: Rule, pairs: Iterable[Pair]) -> None:
        self.rule = rule
        self._engine = Engine(rule)
        self.examples = observe(self._engine, (_of_type(pair, rule) for pair in pairs))
        scored = [(each.score(rule), each.pair.same) for each in self.examples]
        self.same = sum(same for _score, same in scored)
        self.different = len(scored) - self.same
        self.measures = measure(scored, rule.threshold)
        # No rule can have a threshold below zero.
        self.curve = [each for each in curve(scored) if each.threshold >= 0]
        doubtful = [each for each in self.examples if each.needs_review(rule)]
        self.review = len(doubtful)
        self.review_same = sum(each.pair.same for each in doubtful)

        def rank(example: Example) -> float:
            score = example.score(rule)
            return -math.inf if score is None else score

        ranked = sorted(self.examples, key=rank)
        missed = [e for e in ranked if e.pair.same and rank(e) < rule.threshold]
        wrong = [e for e in reversed(ranked) if not e.pair.same and rank(e) >= rule.threshold]
        self.misses = [self._mistake(each) for each in missed[:WORST]]
        self.false_matches = [self._mistake(each) for each in wrong[:WORST]]

    @property
    def figures(self) -> Figures:
        return Figures.of(self.measures)

    @property
    def table(self) -> list[Figures]:
        """Points spread along the curve, and the rule's own threshold."""
        step = max(1, math.ceil(len(self.curve) / TABLE_ROWS))
        rows = {each.threshold: each for each in (*self.curve[::step], self.measures)}
        return [Figures.of(rows[threshold]) for threshold in sorted(rows)]

    @property
    def caution(self) -> str:
        """Why the pairs are too few to trust or to fit points to, if they are."""
        if min(self.same, self.different) >= FEWEST:
            return ""
        if not self.different:
            cause = _("Every pair is the same, so false matches cannot show.")
        elif not self.same:
            cause = _("No pair is the same, so misses cannot show.")
        else:
            cause = _("Too few pairs to rely on: %(same)d the same and %(different)d different.")
        remedy = _("Label or review more, until there are at least %(fewest)d of each kind.")
        return f"{cause} {remedy}" % {
            "same": self.same,
            "different": self.different,
            "fewest": FEWEST,
        }

    def _mistake(self, example: Example) -> Mistake:
        incoming, held = example.pair.incoming, example.pair.held
        verdict = self._engine.compare(incoming, held)
        found = self._engine.would_find(incoming, held, verdict)
        reviewed = example.needs_review(self.rule)
        return Mistake(Named.of(incoming), Named.of(held), verdict, found, reviewed)


@dataclass(frozen=True, slots=True)
class Figures:
    """Measures for people to read: a share of no pairs is None, not a perfect score."""

    threshold: int
    precision: float | None
    recall: float | None
    f1: float | None
    right: int
    wrong: int
    missed: int

    @classmethod
    def of(cls, at: Measures) -> Figures:
        precision = round(at.precision, 4) if at.right + at.wrong else None
        recall, f1 = (round(x, 4) if at.right + at.missed else None for x in (at.recall, at.f1))
        return cls(at.threshold, precision, recall, f1, at.right, at.wrong, at.missed)


def _of_type(pair: Pair, rule: Rule) -> Pair:
    for record in (pair.incoming, pair.held):
        if record.record_type is not rule.record_type:
            raise EvaluationError(
                _("%(code)s is for another type of record than “%(number)s”. Choose another rule.")
                % {"code": rule.code, "number": record.control_number}
            )
    return pair
