"""Suggested points as a person weighs them, and saving them as a rule of their own."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

from django.utils.translation import gettext as _

from matching.comparing.elements import element
from matching.comparing.grade import Grade
from matching.evaluation import tuning
from matching.evaluation.examples import EvaluationError
from matching.evaluation.report import Figures, Report
from matching.models import Matcher
from matching.rule import Rule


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
            return _("These pairs give no reason to change any points.")
        if (self.after.f1 or 0) <= (self.before.f1 or 0):
            return _("The suggested points do no better on these pairs. Keep the rule as it is.")
        if self.after.wrong > self.before.wrong:
            return _("The suggested points miss fewer pairs, but make more false matches.")
        return _("The suggested points do better on these pairs.")


def propose(report: Report) -> Proposal:
    if report.caution:
        raise EvaluationError(_("Points cannot be suggested. %s") % report.caution)
    found = tuning.suggest(report.rule, report.examples)
    changes = [each for each in _points(report.rule, found.rule) if each.before != each.after]
    return Proposal(found.rule, changes, Figures.of(found.before), Figures.of(found.after))


def save_copy(tuned: Rule, code: str, person: str = "") -> Matcher:
    """Always a new rule: a code that is in use raises RuleError."""
    description = _("%s with tuned points") % tuned.code
    copy = Matcher().become(replace(tuned, code=code.strip(), description=description))
    copy.store(person, note=description)
    return copy


def _points(old: Rule, new: Rule) -> Iterator[Change]:
    for n, (point, tuned) in enumerate(zip(old.matchpoints, new.matchpoints, strict=True), 1):
        what = _("Matchpoint %(number)d (%(name)s)") % {"number": n, "name": point.index}
        yield Change(what, point.score, tuned.score)
    for before, after in zip(old.comparisons, new.comparisons, strict=True):
        for grade in Grade:
            what = f"{element(before.element).label}: {grade}"
            yield Change(what, before.points[grade], after.points[grade])
