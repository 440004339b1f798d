"""The rates by which a rule is judged: wrong, missed and review, and found beside them."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, fields
from enum import Enum, auto
from typing import Any

from records.description.materials import Material


class Answer(Enum):
    """What a rule says of a pair."""

    SURE = auto()
    REVIEW = auto()
    NEW = auto()


@dataclass(frozen=True, slots=True)
class Judged:
    material: Material
    same: bool
    answer: Answer


@dataclass(frozen=True, slots=True)
class Rate:
    count: int
    of: int

    @property
    def share(self) -> float | None:
        """A share of no pairs is None, not a perfect score."""
        return self.count / self.of if self.of else None

    @property
    def percent(self) -> str:
        """Never rounded to none or all: one wrong match in thousands must show."""
        if self.share is None:
            return "–"
        if self.count in (0, self.of):
            return f"{self.share:.0%}"
        if self.share < 0.001:
            return "<0.1%"
        return ">99.9%" if self.share > 0.999 else f"{self.share:.1%}"

    def dump(self) -> dict[str, float | None]:
        share = None if self.share is None else round(self.share, 6)
        return {"count": self.count, "of": self.of, "rate": share}


@dataclass(frozen=True, slots=True)
class Rates:
    """`wrong` and `review_different` are of the different pairs, and the others of the same."""

    wrong: Rate
    missed: Rate
    review_same: Rate
    review_different: Rate
    found: Rate

    @classmethod
    def of(cls, pairs: Iterable[Judged]) -> Rates:
        counts = Counter((each.same, each.answer) for each in pairs)

        def rate(answer: Answer, *, same: bool) -> Rate:
            return Rate(counts[same, answer], sum(counts[same, each] for each in Answer))

        return cls(
            wrong=rate(Answer.SURE, same=False),
            missed=rate(Answer.NEW, same=True),
            review_same=rate(Answer.REVIEW, same=True),
            review_different=rate(Answer.REVIEW, same=False),
            found=rate(Answer.SURE, same=True),
        )

    @property
    def columns(self) -> list[Rate]:
        return [getattr(self, each.name) for each in fields(self)]

    @property
    def review(self) -> Rate:
        """Of all the pairs."""
        same, different = self.review_same, self.review_different
        return Rate(same.count + different.count, same.of + different.of)

    def dump(self) -> dict[str, Any]:
        return {each.name: getattr(self, each.name).dump() for each in fields(self)}

    @classmethod
    def load(cls, stored: dict[str, Any]) -> Rates:
        return cls(**{name: Rate(rate["count"], rate["of"]) for name, rate in stored.items()})


def by_material(pairs: Iterable[Judged]) -> dict[Material, Rates]:
    """Only the materials that occur, in their usual order."""
    groups: dict[Material, list[Judged]] = {material: [] for material in Material}
    for each in pairs:
        groups[each.material].append(each)
    return {material: Rates.of(group) for material, group in groups.items() if group}
