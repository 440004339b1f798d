"""What the command and the page say about a rule: its rates, figures and worst mistakes."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from matching.engine import Engine
from matching.evaluation.examples import Example
from matching.evaluation.measures import Measures, curve, measure
from matching.evaluation.mistakes import Mistake, worst_false_matches, worst_misses
from matching.evaluation.rates import Judged, Rates, by_material
from matching.rules.labels import MATERIALS
from records.description.description import Description
from records.description.materials import Material
from records.messages import Message, joined

# Of each answer. With fewer, a fold of the cross-validation may have none.
FEWEST = 10
TABLE_ROWS = 12


@dataclass(frozen=True, slots=True)
class Report:
    """The rates follow the rule's verdict, and a pair's material is its catalogue record's.

    In `measures` and `curve`, a pair matches if it reaches the threshold, even if it is not sure.
    """

    code: str
    rates: Rates
    materials: dict[Material, Rates]
    measures: Measures
    curve: list[Measures]
    false_matches: list[Mistake]
    misses: list[Mistake]

    @classmethod
    def of(cls, engine: Engine, examples: Sequence[Example]) -> Report:
        rule = engine.rule
        judged = [
            Judged(Description(each.pair.held).materials[0], each.pair.same, each.answer(rule))
            for each in examples
        ]
        scored = [(each.score(rule), each.pair.same) for each in examples]
        return cls(
            rule.code,
            Rates.of(judged),
            by_material(judged),
            measure(scored, rule.threshold),
            # No rule can have a threshold below zero.
            [each for each in curve(scored) if each.threshold >= 0],
            worst_false_matches(engine, examples),
            worst_misses(engine, examples),
        )

    def dump(self) -> dict[str, Any]:
        """What `evaluate --json` prints, and what a job keeps."""
        materials = {name.value: rates.dump() for name, rates in self.materials.items()}
        return {
            "rule": self.code,
            "pairs": self.pairs,
            "same": self.same,
            "rates": {"all": self.rates.dump(), "materials": materials},
            **asdict(self.figures),
            "review": self.rates.review.count,
            "review_same": self.rates.review_same.count,
            "caution": self.caution,
            "curve": [asdict(Figures.of(each)) for each in self.curve],
            "false_matches": [each.dump() for each in self.false_matches],
            "misses": [each.dump() for each in self.misses],
        }

    @classmethod
    def load(cls, stored: dict[str, Any]) -> Report:
        def measures(at: dict[str, Any]) -> Measures:
            return Measures(at["threshold"], at["right"], at["wrong"], at["missed"])

        materials = stored["rates"]["materials"]
        return cls(
            stored["rule"],
            Rates.load(stored["rates"]["all"]),
            {Material(name): Rates.load(rates) for name, rates in materials.items()},
            measures(stored),
            [measures(each) for each in stored["curve"]],
            [Mistake.load(each) for each in stored["false_matches"]],
            [Mistake.load(each) for each in stored["misses"]],
        )

    @property
    def same(self) -> int:
        return self.rates.found.of

    @property
    def different(self) -> int:
        return self.rates.wrong.of

    @property
    def pairs(self) -> int:
        return self.same + self.different

    @property
    def false_in_review(self) -> int:
        """Different pairs that reach the threshold, but are not sure."""
        return self.measures.wrong - self.rates.wrong.count

    @property
    def short_in_review(self) -> int:
        """Same pairs that fall short of the threshold, but still reach a person."""
        return self.measures.missed - self.rates.missed.count

    @property
    def rate_rows(self) -> list[tuple[str, Rates]]:
        """Each material by its heading, and then all together."""
        rows = [(str(capfirst(MATERIALS[name])), rates) for name, rates in self.materials.items()]
        return [*rows, (_("All"), self.rates)]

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
        return too_few(self.same, self.different)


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


def too_few(same: int, different: int) -> str:
    """Why the pairs are too few to trust or to fit points to, if they are."""
    if min(same, different) >= FEWEST:
        return ""
    if not different:
        cause = Message("Every pair is the same, so false matches cannot show.")
    elif not same:
        cause = Message("No pair is the same, so misses cannot show.")
    else:
        cause = Message(
            "Too few pairs to rely on: %(same)d the same and %(different)d different.",
            same=same,
            different=different,
        )
    remedy = Message(
        "Label or review more, until there are at least %(fewest)d of each kind.", fewest=FEWEST
    )
    return joined([cause, remedy])
