"""Fits the shipped DESCRIPTION and STANDARD rules: `python -m benchmarks.fitting [DATA]`.

It rewrites matching/shipped_likeness.json. The same data always gives the same points.
"""

from __future__ import annotations

import json
import os
import sys
from dataclasses import replace
from pathlib import Path

import django

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
django.setup()

from benchmarks import starting_points
from benchmarks.installation import DATA, ROOT
from catalog.indexes import Indexes
from catalog.models import DESCRIPTION_INDEX, Index
from matching import rule_json
from matching.engine import Engine
from matching.evaluation import labelled, tuning
from matching.evaluation.examples import Example, observe
from matching.rule import Rule

START = Rule(
    code="DESCRIPTION",
    description="Title, author, date, publisher, extent and edition; no identifier",
    comparisons=starting_points.STARTING_POINTS,
    review_threshold=800,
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
    return replace(fitted, comparisons=(*fitted.comparisons, *starting_points.GUARDS))


def standard(description: Rule) -> Rule:
    dumped = rule_json.dump(description)
    dumped["comparisons"] = [
        each | starting_points.STRICTER.get(each["element"], {}) for each in dumped["comparisons"]
    ]
    strict = rule_json.load(dumped)
    return replace(
        strict,
        code="STANDARD",
        description="Identifiers and description together",
        matchpoints=starting_points.IDENTIFIERS,
        comparisons=(*strict.comparisons, *starting_points.MORE_COMPARISONS),
    )


def main() -> None:
    data = Path(sys.argv[1]) if sys.argv[1:] else DATA
    description = guarded(tuning.fit(START, examples(data), starting_points.FIXED))
    text = json.dumps(
        [rule_json.dump(description), rule_json.dump(standard(description))], indent=1
    )
    (ROOT / "matching" / "shipped_likeness.json").write_text(text + "\n")


if __name__ == "__main__":
    main()
