"""Fitting a rule's points to labelled pairs, by logistic regression.

The odds of a match are even at the threshold and change e-fold for each tenth of it. Every number
is drawn towards its present value, so a few pairs move little and an element they never show does
not move at all. Zeros stay zero, signs stay, and a better grade never earns less than a worse one.
"""

import math
import random
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace

from matching.comparisons.grade import CLOSE, DIFFERENT, MISSING, SAME, Grade
from matching.evaluation.examples import Example
from matching.evaluation.measures import Measures, Scored, measure
from matching.rules.rule import Rule

FOLDS = 5
ROUNDS = 60
# How far a number is expected to stray from its present value, in tenths of the threshold.
SPREAD = 1.0
# The share of labels taken to be wrong, so that no one pair can drag the points after it.
NOISE = 0.004

Fixed = Collection[tuple[str, Grade]]
"""Elements and grades whose points are not to move."""
_Name = tuple[int, Grade | None]
"""A comparison's number and grade, or a matchpoint's number and None."""


@dataclass(frozen=True, slots=True)
class Suggestion:
    """`after` is cross-validated: each pair is scored by points fitted without it."""

    rule: Rule
    before: Measures
    after: Measures
    scored: list[Scored]


def suggest(
    rule: Rule,
    examples: Sequence[Example],
    fixed: Fixed = (),
    after_fold: Callable[[], None] | None = None,
) -> Suggestion:
    scored: list[Scored] = []
    for fitted, unseen in cross_validation(rule, examples, fixed):
        scored += [(each.score(fitted), each.pair.same) for each in unseen]
        if after_fold:
            after_fold()
    before = measure([(each.score(rule), each.pair.same) for each in examples], rule.threshold)
    return Suggestion(fit(rule, examples, fixed), before, measure(scored, rule.threshold), scored)


def cross_validation(
    rule: Rule, examples: Sequence[Example], fixed: Fixed = ()
) -> Iterator[tuple[Rule, list[Example]]]:
    """Each fold, with the rule as fitted to the others. A catalogue record is in one fold only."""
    held = list(dict.fromkeys(each.pair.held for each in examples))
    random.Random(0).shuffle(held)
    folds = {record: n % FOLDS for n, record in enumerate(held)}
    for fold in range(FOLDS):
        seen = [each for each in examples if folds[each.pair.held] != fold]
        yield fit(rule, seen, fixed), [each for each in examples if folds[each.pair.held] == fold]


def fit(rule: Rule, examples: Sequence[Example], fixed: Fixed = ()) -> Rule:
    unit = max(rule.threshold, 10) / 10
    start: dict[_Name, float] = {(n, None): p.score / unit for n, p in enumerate(rule.matchpoints)}
    for n, comparison in enumerate(rule.comparisons):
        start |= {(n, grade): points / unit for grade, points in comparison.points.items()}
    pinned = {
        (n, grade)
        for n, each in enumerate(rule.comparisons)
        for grade in Grade
        if (each.element, grade) in fixed
    }
    free = [name for name, weight in start.items() if weight and name not in pinned]
    weights = _descend(start, free, examples, -rule.threshold / unit)
    step = 10 if unit >= 50 else 1

    def points(name: _Name) -> int:
        moved = weights[name] != start[name]
        return round(weights[name] * unit / step) * step if moved else round(start[name] * unit)

    return replace(
        rule,
        matchpoints=tuple(
            replace(p, score=points((n, None))) for n, p in enumerate(rule.matchpoints)
        ),
        comparisons=tuple(
            replace(
                each,
                same=points((n, SAME)),
                close=points((n, CLOSE)),
                different=points((n, DIFFERENT)),
                missing=points((n, MISSING)),
            )
            for n, each in enumerate(rule.comparisons)
        ),
    )


def _descend(
    start: dict[_Name, float], free: list[_Name], examples: Sequence[Example], intercept: float
) -> dict[_Name, float]:
    """Newton's method on one weight at a time, over the distinct patterns of observations."""
    patterns = Counter(
        (e.seen.hits, e.seen.grades, e.pair.same) for e in examples if e.seen.possible
    )
    counts, labels = list(patterns.values()), [same for _hits, _grades, same in patterns]
    rows: dict[_Name, list[int]] = {name: [] for name in free}
    logits = [intercept] * len(patterns)
    for row, (hits, grades, _same) in enumerate(patterns):
        names: list[_Name] = [(n, None) for n, hit in enumerate(hits) if hit]
        names += [(n, grade) for n, grade in enumerate(grades) if grade]
        for name in names:
            rows.get(name, []).append(row)
            logits[row] += start[name]

    weights = dict(start)
    for _round in range(ROUNDS):
        for name, own in rows.items():
            slope, bend = (start[name] - weights[name]) / SPREAD**2, 1 / SPREAD**2
            for row in own:
                p = 1 / (1 + math.exp(-max(-30.0, min(30.0, logits[row]))))
                seen = NOISE + (1 - 2 * NOISE) * (p if labels[row] else 1 - p)
                pull = counts[row] * p * (1 - p) / seen
                slope += pull if labels[row] else -pull
                bend += pull
            low, high = _bounds(name, weights, start)
            change = max(low, min(high, weights[name] + slope / bend)) - weights[name]
            weights[name] += change
            for row in own:
                logits[row] += change
    return weights


def _bounds(
    name: _Name, weights: dict[_Name, float], start: dict[_Name, float]
) -> tuple[float, float]:
    n, grade = name
    low, high = (0.0, math.inf) if start[name] > 0 else (-math.inf, 0.0)
    order = [SAME, CLOSE, DIFFERENT]
    if grade in order:
        place = order.index(grade)
        high = min([high, *(weights[n, better] for better in order[:place])])
        low = max([low, *(weights[n, worse] for worse in order[place + 1 :])])
    return min(low, weights[name]), max(high, weights[name])
