"""Precision, recall and F1, at one threshold and at every other."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

Scored = tuple[int | None, bool]
"""A pair's score, or None if it could not match at any threshold, and whether it is the same."""


@dataclass(frozen=True, slots=True)
class Measures:
    threshold: int
    right: int
    wrong: int
    missed: int

    @property
    def precision(self) -> float:
        return self.right / (self.right + self.wrong) if self.right + self.wrong else 1.0

    @property
    def recall(self) -> float:
        return self.right / (self.right + self.missed) if self.right + self.missed else 1.0

    @property
    def f1(self) -> float:
        errors = self.wrong + self.missed
        return 2 * self.right / (2 * self.right + errors) if self.right or errors else 1.0

    def dump(self) -> dict[str, float]:
        counts = {name: getattr(self, name) for name in ("threshold", "right", "wrong", "missed")}
        return counts | {n: round(getattr(self, n), 4) for n in ("precision", "recall", "f1")}


def measure(scored: Sequence[Scored], threshold: int) -> Measures:
    matched = [same for score, same in scored if score is not None and score >= threshold]
    right = sum(matched)
    return Measures(threshold, right, len(matched) - right, sum(s for _, s in scored) - right)


def curve(scored: Sequence[Scored]) -> list[Measures]:
    """The measures with the threshold at each score that occurs, lowest first."""
    positives = sum(same for _score, same in scored)
    ranked = sorted(((s, same) for s, same in scored if s is not None), reverse=True)
    points, right, wrong = [], 0, 0
    for score, group in groupby(ranked, key=lambda each: each[0]):
        labels = [same for _score, same in group]
        right, wrong = right + sum(labels), wrong + len(labels) - sum(labels)
        points.append(Measures(score, right, wrong, positives - right))
    return points[::-1]


def at_precision(points: Sequence[Measures], precision: float) -> Measures | None:
    """The lowest threshold on the curve that is at least this precise."""
    return next((each for each in points if each.precision >= precision), None)
