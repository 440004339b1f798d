"""Accuracy, end to end: load one side, stage the other, read the report.

`python -m benchmarks.accuracy [DATA]`. The 001 is used only to tell which record is which.
"""

from __future__ import annotations

import csv
import json
import sys
import tempfile
from collections import Counter
from dataclasses import replace
from pathlib import Path

from benchmarks import fitting, starting_points
from benchmarks.installation import DATA, Installation, records_in, save
from matching import rule_json
from matching.evaluation import tuning
from matching.evaluation.measures import Scored, at_precision, curve, measure

HIDDEN = ("001", "019", "035", "776")


def pairs(data: Path, work: Path) -> None:
    """Each pair is read from the report of a rule fitted without it."""
    dovetail = Installation(work / "pairs")
    dovetail("load", data / "pairs" / "catalog.jsonl.gz")
    scored: list[Scored] = []
    folds = tuning.cross_validation(fitting.START, fitting.examples(data), starting_points.FIXED)
    for rule, unseen in folds:
        fold = replace(fitting.guarded(rule), code="FOLD")
        (work / "fold.json").write_text(json.dumps(rule_json.dump(fold)))
        dovetail("rules", "import", work / "fold.json")
        scores = {
            (line["control_number"], match["control_number"]): match["score"]
            for line in dovetail.report(data / "pairs" / "batch.jsonl.gz", "FOLD")
            for match in line["matches"]
        }
        for pair in (each.pair for each in unseen):
            names = (pair.incoming.control_number, pair.held.control_number)
            scored.append((scores.get(names), pair.same))
    print("DESCRIPTION on the labelled pairs:", measure(scored, fitting.START.threshold).dump())
    precise = at_precision(curve(scored), 0.997)
    print("  where precision reaches 0.997:", precise and precise.dump())


def gpo(data: Path, work: Path) -> None:
    dovetail = Installation(work / "gpo")
    numbers = {}
    for name in ("catalog", "batch"):
        records = list(records_in(data / "gpo" / f"{name}.mrc.gz"))
        numbers[name] = [record.control_number.strip() for record in records]
        hidden = (r.with_fields(f for f in r.fields if f.tag not in HIDDEN) for r in records)
        save(hidden, work / f"{name}.mrc")
    dovetail("load", work / "catalog.mrc")
    lines = dict(
        zip(numbers["batch"], dovetail.report(work / "batch.mrc", "STANDARD"), strict=True)
    )
    found = {
        number: [numbers["catalog"][match["record_id"] - 1] for match in line["matches"]]
        for number, line in lines.items()
    }
    with (data / "gpo" / "other-format-pairs.csv").open() as file:
        others = [(one.strip(), other.strip()) for one, other in list(csv.reader(file))[1:]]
    confused = sum(other in found[one] for one, other in others)
    revised = found.keys() & set(numbers["catalog"])
    own = {number for number in revised if found[number][:1] == [number]}
    print(f"STANDARD on GPO records without {', '.join(HIDDEN)}:")
    print(f"  other-format pairs that match: {confused} of {len(others)}")
    print(f"  revisions with their earlier version as best match: {len(own)} of {len(revised)}")
    for name, group in (
        ("those", own),
        ("other revisions", revised - own),
        ("new records", found.keys() - revised),
    ):
        print(f"  outcomes of {name}:", dict(Counter(lines[number]["outcome"] for number in group)))


def main() -> None:
    data = Path(sys.argv[1]) if sys.argv[1:] else DATA
    with tempfile.TemporaryDirectory() as folder:
        pairs(data, Path(folder))
        gpo(data, Path(folder))


if __name__ == "__main__":
    main()
