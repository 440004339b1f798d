"""From a record and its candidates to verdicts. Nothing here touches the database."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate

from matching.comparisons import identity, later_versions, slips
from matching.comparisons.elements import QUICK, element
from matching.comparisons.grade import CLOSE, DIFFERENT, Grade
from matching.engine import related
from matching.engine.evidence import Checked, Evidence, Graded, Point, Related, Sought, Verdict
from matching.engine.related import Tie
from matching.rules.rule import Ground, Rule
from records.description.description import Description
from records.description.materials import Material
from records.links import share_a_link
from records.record import Record

LONGEST_SHOWN = 160
MOST_RELATED = 10
# A title that so many catalogue records have is common.
COMMON = 4

Shared = Mapping[int, str]
"""The key that two records share, by the number of the matchpoint."""


@dataclass(frozen=True, slots=True)
class Keep:
    """How much evidence to keep. A near miss has at least `near_share` of the threshold."""

    matches: int = 10
    near_misses: int = 3
    near_share: float = 0.5


class ComparedRecord:
    """One side of a comparison. What is worked out about it is kept for its other pairings."""

    def __init__(
        self,
        record: Record,
        control_number: str = "",
        digest: int = 0,
        describe: Callable[[Record], Description] = Description,
    ) -> None:
        self.record, self.control_number, self.digest = record, control_number, digest
        self._describe = describe
        self.values: tuple[str, ...] | None = None
        self.namesakes = 0
        """How many other catalogue records have its title, as far as they were counted."""

    @cached_property
    def description(self) -> Description:
        """A rule of numbers alone never asks for it."""
        return self._describe(self.record)


@dataclass(frozen=True, slots=True)
class Scored:
    """`grades` has None for a comparison that is for other materials.

    `slip` is the number of the comparison whose difference may be a slip, if there is just one.
    """

    record_id: int
    compared: ComparedRecord
    shared: Shared
    grades: list[Grade | None]
    excused: set[int]
    score: int
    vetoed: bool
    contradicted: bool
    slip: int | None = None


_Step = tuple[int, Callable[[Description, Description], Grade], Mapping[Grade, int], int]
"""A comparison's number, grader and points, and what those after it could still add."""


class Judge:
    def __init__(self, rule: Rule, labels: Sequence[str], keep: Keep) -> None:
        self._rule, self._labels, self._keep = rule, labels, keep
        self._scores = [point.score for point in rule.matchpoints]
        self._check_labels = [check.label for check in rule.checks]
        self._elements = [element(each.element, rule.allow_habits) for each in rule.comparisons]
        self._missed = [Point(*each) for each in zip(labels, self._scores, strict=True)]
        self._graded = [
            {g: Graded(each.element, g.value, n, g in each.hold) for g, n in each.points.items()}
            for each in rule.comparisons
        ]
        self._steps: dict[tuple[Material, ...], list[_Step]] = {}
        self._forgives = rule.allow_habits and rule.review_threshold is not None
        self._slips = [
            slips.SLIPS.get(each.element) if self._forgives and each.different < 0 else None
            for each in rule.comparisons
        ]
        self._floor = rule.lowest_of_interest if keep.near_share else 0

    def key_points(self, shared: Shared) -> int:
        if self._rule.checks_only:
            return self._rule.threshold
        return sum([self._scores[n] for n in shared if n < len(self._scores)])

    def evidence(
        self,
        incoming: ComparedRecord,
        sought: tuple[Sought, ...],
        ranked: Sequence[tuple[int, ComparedRecord, Shared]],
        unseen: int | None,
        tied: Sequence[tuple[int, ComparedRecord, frozenset[Tie]]] = (),
        *,
        relate: bool = True,
    ) -> Evidence:
        """Among equal scores the order of `ranked` stands."""
        rule, keep = self._rule, self._keep
        shown = self._worth_showing(ranked, tied) if relate else ()
        scored = [
            each
            for item in ranked
            if (each := self._score(incoming, *item, prune=item[0] not in shown))
        ]
        if rule.comparisons:
            scored.sort(key=lambda each: -each.score)
        matches = [e for e in scored if e.score >= rule.threshold and not e.vetoed]
        others = [e for e in scored if e.score < rule.threshold or e.vetoed]
        at_stake = matches[0].score if matches else rule.lowest_of_interest
        if matches:
            doubtful = None if self._is_sure(incoming, matches[0]) else matches[0]
        else:
            doubtful = next((e for e in others if e.score >= at_stake and not e.vetoed), None)
        if unseen is not None and matches and not doubtful and rule.identified_by:
            # A sure match by a number that none of the crowd has needs no look at the crowd.
            own = self.key_points(matches[0].shared) - unseen >= rule.threshold
            unseen = None if own else unseen
        ties = self._ties(incoming, tied, matches)
        in_question = [each for each in ties if not doubtful or each[0] == doubtful.record_id]
        twin = None if matches else self._twin(incoming, in_question, others)
        if twin:
            doubtful = twin
            others = [twin, *(each for each in others if each.record_id != twin.record_id)]
        doubtful = doubtful or (None if matches else self._not_new(incoming, others))
        near = sorted(others, key=lambda each: each is not doubtful)[: keep.near_misses]
        misses = tuple([self._explain(incoming, each) for each in near])
        relate = relate and rule.find_related
        return Evidence(
            sought,
            tuple([self._explain(incoming, each) for each in matches[: keep.matches]]),
            misses,
            too_common=unseen is not None and unseen + rule.most_from_comparisons >= at_stake,
            borderline=doubtful is not None and bool(matches or near),
            related=self._related(incoming, ties, others, twin, misses) if relate else (),
            same_link=twin is not None or self._is_linked(incoming, doubtful if matches else None),
            rivalled=not doubtful and self._rivalled(incoming, matches),
        )

    def verdict(
        self, incoming: ComparedRecord, record_id: int, other: ComparedRecord, shared: Shared
    ) -> Verdict:
        return self._explain(incoming, self.score(incoming, record_id, other, shared))

    def score(
        self, incoming: ComparedRecord, record_id: int, other: ComparedRecord, shared: Shared
    ) -> Scored:
        scored = self._score(incoming, record_id, other, shared, prune=False)
        assert scored is not None
        return scored

    def identity(self, incoming: ComparedRecord, scored: Scored) -> str | None:
        """What identifies the candidate; None if the rule does not ask."""
        grounds = self._rule.identified_by
        if not grounds:
            return None
        hits = [n for n in scored.shared if n < len(self._scores)]
        for n in hits if Ground.KEY in grounds else ():
            if self._scores[n] >= self._rule.threshold:
                return self._labels[n]
        a, b, common = (
            incoming.description,
            scored.compared.description,
            incoming.namesakes >= COMMON,
        )
        return identity.corroboration(a, b, grounds, shares_number=bool(hits), common=common)

    def has_number_and_title(
        self, incoming: ComparedRecord, other: ComparedRecord, shared: Shared
    ) -> bool:
        """Whether a matchpoint and the title agree, in a rule that asks a person about that."""
        if not (self._forgives and self.key_points(shared)):
            return False
        return slips.same_title_and_part(incoming.description, other.description)

    def _not_new(self, incoming: ComparedRecord, others: Sequence[Scored]) -> Scored | None:
        """The first candidate that would match but for one slip, or has a number and the title."""
        for each in (each for each in others if not each.vetoed):
            cost = 0 if each.slip is None else self._rule.comparisons[each.slip].different
            if each.score - cost >= self._rule.threshold:
                return each
            if self.has_number_and_title(incoming, each.compared, each.shared):
                return each
        return None

    def _worth_showing(
        self,
        ranked: Sequence[tuple[int, ComparedRecord, Shared]],
        tied: Sequence[tuple[int, ComparedRecord, frozenset[Tie]]],
    ) -> set[int]:
        """The candidates that are scored in full however badly they do, to say why they fail.

        They are those that a matchpoint found; of a crowd, the ones that share the most keys.
        """
        hit = {n: len(shared) for n, _other, shared in ranked if self.key_points(shared)}
        closest = sorted(hit, key=lambda n: -hit[n])[: max(MOST_RELATED, self._keep.near_misses)]
        return {*closest, *(n for n, _other, _how in tied if n in hit)}

    def _is_sure(self, incoming: ComparedRecord, match: Scored) -> bool:
        return not match.contradicted and self.identity(incoming, match) != ""

    def _is_linked(self, incoming: ComparedRecord, match: Scored | None) -> bool:
        if match is None or not self._rule.find_related:
            return False
        return share_a_link(incoming.record, match.compared.record)

    def _rivalled(self, incoming: ComparedRecord, matches: Sequence[Scored]) -> bool:
        """A brief record agrees with two editions, and its points prefer one only by chance."""
        if len(matches) < 2 or not self._rule.identified_by:
            return False
        best, *rest = matches[: self._keep.matches + 1]
        return any(
            self.key_points(each.shared) >= self.key_points(best.shared)
            and self._is_sure(incoming, each)
            and self.score(best.compared, each.record_id, each.compared, {}).contradicted
            for each in rest
        )

    def _ties(
        self,
        incoming: ComparedRecord,
        tied: Sequence[tuple[int, ComparedRecord, frozenset[Tie]]],
        matches: Sequence[Scored],
    ) -> list[tuple[int, ComparedRecord, frozenset[Tie]]]:
        """Without the matches, or a link that on the held record is only to a cover or the like."""
        matched = {each.record_id for each in matches}
        found = []
        for record_id, other, ties in (each for each in tied if each[0] not in matched):
            stray = Tie.LINK in ties and not share_a_link(incoming.record, other.record)
            if kept := ties - {Tie.LINK} if stray else ties:
                found.append((record_id, other, kept))
        return found

    def _twin(
        self,
        incoming: ComparedRecord,
        ties: Sequence[tuple[int, ComparedRecord, frozenset[Tie]]],
        others: Sequence[Scored],
    ) -> Scored | None:
        """A held record with this one's link and title."""
        for record_id, other, how in ties:
            if Tie.LINK in how and later_versions.same_title(
                incoming.description, other.description
            ):
                known = next((each for each in others if each.record_id == record_id), None)
                return known or self.score(incoming, record_id, other, {})
        return None

    def _related(
        self,
        incoming: ComparedRecord,
        ties: Sequence[tuple[int, ComparedRecord, frozenset[Tie]]],
        others: Sequence[Scored],
        twin: Scored | None,
        explained: Sequence[Verdict],
    ) -> tuple[Related, ...]:
        """Only those that are kept are put into words."""
        found = {n: Related(n, other.control_number, related.why(how)) for n, other, how in ties}
        verdicts = {each.record_id: each for each in explained}
        for each in others:
            if len(found) >= MOST_RELATED:
                break
            if self.key_points(each.shared) and each.record_id not in found:
                why = (verdicts.get(each.record_id) or self._explain(incoming, each)).sentence()
                found[each.record_id] = Related(each.record_id, each.compared.control_number, why)
        first = twin.record_id if twin else None
        ordered = sorted(found.values(), key=lambda each: each.record_id != first)
        return tuple(ordered[:MOST_RELATED])

    def _steps_for(self, materials: tuple[Material, ...]) -> list[_Step]:
        if materials not in self._steps:
            rule = self._rule
            chosen = [
                (n, each)
                for n, each in enumerate(rule.comparisons)
                if not each.materials or not each.materials.isdisjoint(materials)
            ]
            chosen.sort(key=lambda step: (*QUICK, step[1].element).index(step[1].element))
            best = [max(each.points.values()) for _n, each in chosen]
            self._steps[materials] = [
                (n, self._elements[n].grade, each.points, sum(best) - so_far)
                for (n, each), so_far in zip(chosen, accumulate(best), strict=True)
            ]
        return self._steps[materials]

    def _score(
        self,
        incoming: ComparedRecord,
        record_id: int,
        other: ComparedRecord,
        shared: Shared,
        *,
        prune: bool,
    ) -> Scored | None:
        """With `prune`, drop the candidate once it cannot reach even review."""
        comparisons = self._rule.comparisons
        score, contradicted = self.key_points(shared), False
        grades: list[Grade | None] = [None] * len(comparisons)
        excused: set[int] = set()
        slipped: list[int] = []
        forgiven = 0
        floor = self._floor if prune else -math.inf
        steps: Sequence[_Step] = ()
        if comparisons:
            a, b = incoming.description, other.description
            steps = self._steps_for(a.materials + b.materials)
        for n, grader, points, to_come in steps:
            grade = grades[n] = grader(a, b)
            if grade in comparisons[n].excused and (excused or later_versions.later_version(a, b)):
                excused.add(n)
                continue
            score += points[grade]
            if grade is DIFFERENT and (could_be := self._slips[n]) and could_be(a, b):
                forgiven = 0 if slipped else -points[grade]
                slipped.append(n)
            if score + to_come < floor and score + forgiven + to_come < self._rule.threshold:
                if not self.has_number_and_title(incoming, other, shared):
                    return None
                floor = -math.inf
            contradicted = contradicted or grade in comparisons[n].hold
        vetoed = not all(checked.passed for checked in self._checks(incoming, other))
        slip = slipped[0] if len(slipped) == 1 else None
        return Scored(record_id, other, shared, grades, excused, score, vetoed, contradicted, slip)

    def _checks(self, incoming: ComparedRecord, other: ComparedRecord) -> list[Checked]:
        checks = self._rule.checks
        if not checks:
            return []
        if incoming.values is None:
            incoming.values = tuple(check.source_value(incoming.record) for check in checks)
        if other.values is None:
            other.values = tuple(check.target_value(other.record) for check in checks)
        sides = zip(checks, self._check_labels, incoming.values, other.values, strict=True)
        return [Checked(label, a, b, check.passes(a, b)) for check, label, a, b in sides]

    def _explain(self, incoming: ComparedRecord, scored: Scored) -> Verdict:
        other, shared = scored.compared, scored.shared
        points = list(self._missed)
        for n, key in shared.items():
            if n < len(points):
                points[n] = Point(self._labels[n], self._scores[n], key)
        graded = []
        for n, grade in enumerate(scored.grades):
            if grade is None:
                continue
            plain = self._graded[n][grade]
            if n in scored.excused:
                plain = replace(plain, points=0, holds=False, excused=True)
            if grade is CLOSE or grade is DIFFERENT:
                show = self._elements[n].show
                a, b = (show(each.description)[:LONGEST_SHOWN] for each in (incoming, other))
                said = (plain.element, grade.value, plain.points, plain.holds)
                weighed = self._elements[n].doubts
                doubts = weighed(incoming.description, other.description) if weighed else ()
                graded.append(Graded(*said, a, b, plain.excused, doubts))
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
            self.identity(incoming, scored),
        )
