"""Fits DESCRIPTION, and writes it out with STANDARD: `python -m benchmarks.fitting [DATA]`.

It rewrites matching/shipped_likeness.json. The same data always gives the same points.
"""

import json
import os
import sys
from dataclasses import replace
from pathlib import Path

import django

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
django.setup()

from benchmarks import standard_points, starting_points
from benchmarks.installation import DATA, ROOT, require_data
from catalog.indexing.indexes import Indexes
from catalog.models import DESCRIPTION_INDEX, Index
from matching.engine import Engine
from matching.evaluation import labelled, tuning
from matching.evaluation.examples import Example, observe
from matching.rules import rule_json
from matching.rules.rule import Comparison, Ground, Rule

START = Rule(
    code="DESCRIPTION",
    description="Title, author, date, publisher, extent and edition; no identifier",
    comparisons=starting_points.STARTING_POINTS,
    review_threshold=800,
    allow_habits=True,
)
STANDARD = Rule(
    code="STANDARD",
    description="Identifiers and description together",
    matchpoints=standard_points.IDENTIFIERS,
    comparisons=(*standard_points.COMPARISONS, *standard_points.NUMBER_COMPARISONS),
    # A bare serial has no one date or extent, and agrees in little but its title and town.
    review_threshold=700,
    identified_by=frozenset(Ground),
    allow_habits=True,
    find_related=True,
)


def examples(data: Path) -> list[Example]:
    folder = data / "pairs"
    files = [folder / name for name in ("labels.csv", "catalog.jsonl.gz", "batch.jsonl.gz")]
    with (
        files[0].open("rb") as labels,
        files[1].open("rb") as held,
        files[2].open("rb") as incoming,
    ):
        pairs = labelled.from_files(labels, held, incoming)
    index = Index(pk=1, name=DESCRIPTION_INDEX, kind="derived").definition()
    return observe(Engine(START, Indexes([index])), pairs)


def guarded(fitted: Rule) -> Rule:
    """With STANDARD's two conditions, and its comparisons for other materials.

    The labels count a microform as the same book, so its carrier costs it no points.
    """
    general = {each.element: each for each in standard_points.COMPARISONS if not each.materials}
    own = {each.element: each for each in (*fitted.comparisons, *starting_points.GUARDS)}
    own["carrier"] = Comparison("carrier")
    holds = {each.element: each.hold for each in reversed(standard_points.COMPARISONS)}
    books = [replace(each, hold=holds.get(name, frozenset())) for name, each in own.items()]
    others = [
        replace(each, excused=frozenset())
        for each in standard_points.COMPARISONS
        if each.element not in own or (each.materials and each.element in general)
    ]
    grounds = frozenset(Ground) - {Ground.KEY, Ground.NUMBER}
    return replace(fitted, comparisons=(*books, *others), identified_by=grounds)


def main() -> None:
    data = Path(sys.argv[1]) if sys.argv[1:] else DATA
    require_data(data)
    description = guarded(tuning.fit(START, examples(data), starting_points.FIXED))
    text = json.dumps([rule_json.dump(description), rule_json.dump(STANDARD)], indent=1)
    (ROOT / "matching" / "shipped_likeness.json").write_text(text + "\n")


if __name__ == "__main__":
    main()
