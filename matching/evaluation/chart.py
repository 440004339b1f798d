"""The threshold curve as coordinates for an SVG drawing."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from matching.evaluation.measures import Measures

# The plot's edges within the drawing in `matching/evaluation/_curve.html`.
LEFT, RIGHT, TOP, BOTTOM = 50, 690, 24, 244


@dataclass(frozen=True, slots=True)
class Tick:
    at: int
    label: str


@dataclass(frozen=True, slots=True)
class Chart:
    precision: str
    recall: str
    f1: str
    threshold: int
    across: list[Tick]
    up: list[Tick]


def chart(points: Sequence[Measures], threshold: int) -> Chart | None:
    """None if there are too few different scores to make a line."""
    if len(points) < 2:
        return None
    low, high = min(points[0].threshold, threshold), max(points[-1].threshold, threshold)

    def x(score: int) -> int:
        return round(LEFT + (RIGHT - LEFT) * (score - low) / (high - low))

    def y(share: float) -> int:
        return round(BOTTOM - (BOTTOM - TOP) * share)

    def line(name: str) -> str:
        """In steps: a threshold between two scores acts as the higher one."""
        starts = [low, *(each.threshold for each in points[:-1])]
        return " ".join(
            f"{x(score)},{y(getattr(each, name))}"
            for start, each in zip(starts, points, strict=True)
            for score in (start, each.threshold)
        )

    unit = 10 ** max(0, math.floor(math.log10((high - low) / 8)))
    step = next(unit * n for n in (1, 2, 5, 10) if (high - low) / (unit * n) <= 10)
    scores = range(math.ceil(low / step) * step, high + 1, step)
    return Chart(
        line("precision"),
        line("recall"),
        line("f1"),
        x(threshold),
        [Tick(x(score), f"{score:,}") for score in scores],
        [Tick(y(n / 4), f"{n / 4:.2f}") for n in range(5)],
    )
