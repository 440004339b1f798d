"""From a record and its candidates to verdicts. Nothing here touches the database."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate

from matching.comparing.elements import QUICK, element
from matching.comparing.grade import CLOSE, DIFFERENT, Grade
from matching.evidence import Checked, Evidence, Graded, Point, Sought, Verdict
from matching.rule import Rule
from records.description.description import Description
from records.record import Record

LONGEST_SHOWN = 160

Shared = Mapping[int, str]
"""The key that two records share, by the number of the matchpoint."""


@dataclass(frozen=True, slots=True)
class Keep:
    """How much evidence to keep. A near miss has at least `near_share` of the threshold."""

    matches: int = 10
    near_misses: int = 3
    near_share: float = 0.5


class Party:
    """One side of a comparison. What is worked out about it is kept for its other pairings."""

    __slots__ = ("control_number", "description", "digest", "record", "values")

    def __init__(self, record: Record, control_number: str = "", digest: int = 0) -> None:
        self.record, self.control_number, self.digest = record, control_number, digest
        self.description = Description(record)
        self.values: tuple[str, ...] | None = None


@dataclass(frozen=True, slots=True)
class _Scored:
    record_id: int
    party: Party
    shared: Shared
    grades: list[Grade]
    score: int
    vetoed: bool
    held: bool


class Judge:
    def __init__(self, rule: Rule, labels: Sequence[str], keep: Keep) -> None:
        self._rule, self._labels, self._keep = rule, labels, keep
        self._scores = [point.score for point in rule.matchpoints]
        self._check_labels = [str(check) for check in rule.checks]
        self._elements = [element(each.element) for each in rule.comparisons]
        self._missed = [Point(*each) for each in zip(labels, self._scores, strict=True)]
        self._graded = [
            {
                g: Graded(str(named.label), g.value, n, g in each.hold)
                for g, n in each.points.items()
            }
            for each, named in zip(rule.comparisons, self._elements, strict=True)
        ]
        self._points = [each.points for each in rule.comparisons]
        names = [each.element for each in rule.comparisons]
        order = sorted(range(len(names)), key=lambda n: (*QUICK, names[n]).index(names[n]))
        best = [max(self._points[n].values()) for n in order]
        # Each comparison, with what those after it could still add.
        self._steps = [
            (n, self._elements[n].grade, self._points[n], sum(best) - so_far)
            for n, so_far in zip(order, accumulate(best), strict=True)
        ]
        self._floor = rule.lowest_of_interest if keep.near_share else 0

    def key_points(self, shared: Shared) -> int:
        if self._rule.checks_only:
            return self._rule.threshold
        return sum([self._scores[n] for n in shared if n < len(self._scores)])

    def evidence(
        self,
        incoming: Party,
        sought: tuple[Sought, ...],
        ranked: Sequence[tuple[int, Party, Shared]],
        unseen: int | None,
    ) -> Evidence:
        """Among equal scores the order of `ranked` stands."""
        rule, keep = self._rule, self._keep
        scored = [each for item in ranked if (each := self._score(incoming, *item, prune=True))]
        if rule.comparisons:
            scored.sort(key=lambda each: -each.score)
        matches = [e for e in scored if e.score >= rule.threshold and not e.vetoed]
        others = [e for e in scored if e.score < rule.threshold or e.vetoed]
        at_stake = matches[0].score if matches else rule.lowest_of_interest
        if matches:
            doubtful = matches[0] if matches[0].held else None
        else:
            doubtful = next((e for e in others if e.score >= at_stake and not e.vetoed), None)
        near = sorted(others, key=lambda each: each is not doubtful)[: keep.near_misses]
        return Evidence(
            sought,
            tuple([self._explain(incoming, each) for each in matches[: keep.matches]]),
            tuple([self._explain(incoming, each) for each in near]),
            too_common=unseen is not None and unseen + rule.most_from_comparisons >= at_stake,
            borderline=doubtful is not None and bool(matches or near),
        )

    def verdict(self, incoming: Party, record_id: int, other: Party, shared: Shared) -> Verdict:
        scored = self._score(incoming, record_id, other, shared, prune=False)
        assert scored is not None
        return self._explain(incoming, scored)

    def _score(
        self, incoming: Party, record_id: int, other: Party, shared: Shared, *, prune: bool
    ) -> _Scored | None:
        """With `prune`, drop a candidate found by likeness once it cannot reach even review."""
        score, grades = self.key_points(shared), [Grade.MISSING] * len(self._steps)
        floor = self._floor if prune and not score else -math.inf
        a, b = incoming.description, other.description
        for n, grade, points, to_come in self._steps:
            grades[n] = grade(a, b)
            score += points[grades[n]]
            if score + to_come < floor:
                return None
        held = any(g in each.hold for g, each in zip(grades, self._rule.comparisons, strict=True))
        vetoed = not all(checked.passed for checked in self._checks(incoming, other))
        return _Scored(record_id, other, shared, grades, score, vetoed, held)

    def _checks(self, incoming: Party, other: Party) -> list[Checked]:
        checks = self._rule.checks
        if not checks:
            return []
        if incoming.values is None:
            incoming.values = tuple(check.source_value(incoming.record) for check in checks)
        if other.values is None:
            other.values = tuple(check.target_value(other.record) for check in checks)
        sides = zip(checks, self._check_labels, incoming.values, other.values, strict=True)
        return [Checked(label, a, b, check.passes(a, b)) for check, label, a, b in sides]

    def _explain(self, incoming: Party, scored: _Scored) -> Verdict:
        other, shared = scored.party, scored.shared
        points = list(self._missed)
        for n, key in shared.items():
            if n < len(points):
                points[n] = Point(self._labels[n], self._scores[n], key)
        graded = []
        for n, grade in enumerate(scored.grades):
            plain = self._graded[n][grade]
            if grade is CLOSE or grade is DIFFERENT:
                show = self._elements[n].show
                a, b = (show(each.description)[:LONGEST_SHOWN] for each in (incoming, other))
                graded.append(Graded(plain.label, grade.value, plain.points, plain.holds, a, b))
            elif plain.points or plain.holds:
                graded.append(plain)
        return Verdict(
            scored.record_id,
            other.control_number,
            other.digest,
            scored.score,
            tuple(points),
            tuple(self._checks(incoming, other)),
            tuple(graded),
        )
