"""Accuracy, end to end: load one side, stage the other, read the report.

`python -m benchmarks.accuracy [DATA] [--only PART]`. The 001 only tells which record is which.
"""

import argparse
import csv
import json
import tempfile
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from benchmarks import fitting, minimal_pairs, starting_points
from benchmarks.installation import DATA, ROOT, Installation, records_in, require_data, save
from matching.evaluation import tuning
from matching.evaluation.measures import Scored, at_precision, curve, measure
from matching.evaluation.rates import Answer, Rate, Rates
from matching.rules import rule_json
from records.description import standard_numbers
from records.description.description import Description
from records.record import Flavour, Record

HIDDEN = ("001", "019", "035", "776")
# The fields that gave each set its labels.
MATERIALS = {
    "arabic-books": "019 035 776 780 785",
    "early-scores": "003 039 321 930",
    "maps-serials": "019 035 074 086 776 780 785",
    "video-sound": "019 020 024 028 035 050 776 780 785",
}


def _without(records: Iterable[Record], tags: Collection[str]) -> Iterator[Record]:
    return (r.with_fields(f for f in r.fields if f.tag not in tags) for r in records)


def _answer(line: dict[str, Any], record_id: int) -> Answer | None:
    """None if the record is surely another's match, or a repeat within its own file."""
    if line["sure"]:
        return Answer.SURE if line["matches"][0]["record_id"] == record_id else None
    return {"review": Answer.REVIEW, "new": Answer.NEW}.get(line["outcome"])


def _print_rates(name: str, answers: Iterable[tuple[bool, Answer | None]]) -> None:
    counts = Counter(answers)

    def rate(answer: Answer, *, same: bool) -> str:
        found = Rate(counts[same, answer], sum(n for key, n in counts.items() if key[0] == same))
        return f"{found.count} of {found.of} ({found.percent})"

    print(f"{name}: wrong {rate(Answer.SURE, same=False)}, missed {rate(Answer.NEW, same=True)}")
    print(f"  review: different {rate(Answer.REVIEW, same=False)}", end="")
    print(f", same {rate(Answer.REVIEW, same=True)}; found {rate(Answer.SURE, same=True)}")


def materials(data: Path, work: Path) -> None:
    for name, hidden in MATERIALS.items():
        folder = data / "materials" / name
        records = {each.control_number: each for each in records_in(folder / "records.xml.gz")}
        with (folder / "pairs.csv").open() as file:
            labels = list(csv.DictReader(file))
        held, incoming = (
            list(dict.fromkeys(row[side] for row in labels)) for side in ("id1", "id2")
        )
        files = [
            save(
                _without(map(records.__getitem__, side), ["001", *hidden.split()]),
                work / f"{n}.mrc",
            )
            for n, side in enumerate((held, incoming))
        ]
        dovetail = Installation(work / name)
        dovetail("load", files[0])
        lines = dict(zip(incoming, dovetail.report(files[1], "STANDARD"), strict=True))
        answers = (
            (row["label"] == "same", _answer(lines[row["id2"]], held.index(row["id1"]) + 1))
            for row in labels
        )
        _print_rates(f"STANDARD on {name}", answers)


def cases(_data: Path, work: Path) -> None:
    """The invented pairs that the tests have, each of a kind that was once got wrong."""
    folder = ROOT / "tests" / "cases" / "sure" / "pairs"
    held = [each.control_number for each in records_in(folder / "catalogue.mrk")]
    dovetail = Installation(work / "cases")
    dovetail("load", folder / "catalogue.mrk")
    report = dovetail.report(folder / "incoming.mrk", "STANDARD")
    lines = {line["control_number"]: line for line in report}
    with (folder / "expected.csv").open() as file:
        answers = [
            (row["expected"] == "found", _answer(lines[row["incoming"]], record_id))
            for row in csv.DictReader(file)
            for record_id in [held.index(row["catalogue"]) + 1]
        ]
    _print_rates("STANDARD on the tests' pairs", answers)


def minimal(_data: Path, work: Path) -> None:
    """Pairs in languages outside the vocabulary. Several share a title, so each is judged alone."""
    dovetail = Installation(work / "minimal")
    dovetail("migrate")
    answers: Counter[tuple[bool, Answer | None]] = Counter()
    for flavour in Flavour:
        found = [each for each in minimal_pairs.pairs() if each.held.flavour is flavour]
        labels = work / "minimal.csv"
        rows = (f"{e.held.control_number},{e.incoming.control_number},{e.same}" for e in found)
        labels.write_text("\n".join(["id1,id2,label", *rows]))
        form = "pica-plain" if flavour is Flavour.PICA else "marcxml"
        held = save((each.held for each in found), work / "held", form)
        incoming = save((each.incoming for each in found), work / "incoming", form)
        files = ("--labels", labels, "--catalog", held, "--batch", incoming)
        rates = Rates.load(json.loads(dovetail("evaluate", *files, "--json"))["rates"]["all"])
        new = rates.wrong.of - rates.wrong.count - rates.review_different.count
        answers.update(
            {
                (False, Answer.SURE): rates.wrong.count,
                (False, Answer.REVIEW): rates.review_different.count,
                (False, Answer.NEW): new,
                (True, Answer.SURE): rates.found.count,
                (True, Answer.REVIEW): rates.review_same.count,
                (True, Answer.NEW): rates.missed.count,
            }
        )
    _print_rates("STANDARD on minimal pairs", answers.elements())


def pairs(data: Path, work: Path) -> None:
    """Each pair is read from the report of a rule fitted without it."""
    dovetail = Installation(work / "pairs")
    dovetail("load", data / "pairs" / "catalog.jsonl.gz")
    scored: list[Scored] = []
    answers: list[tuple[bool, Answer | None]] = []
    folds = tuning.cross_validation(fitting.START, fitting.examples(data), starting_points.FIXED)
    for rule, unseen in folds:
        fold = replace(fitting.guarded(rule), code="FOLD")
        (work / "fold.json").write_text(json.dumps(rule_json.dump(fold)))
        dovetail("rules", "import", work / "fold.json")
        report = dovetail.report(data / "pairs" / "batch.jsonl.gz", "FOLD")
        lines = {line["control_number"]: line for line in report}
        for pair in (each.pair for each in unseen):
            line = lines[pair.incoming.control_number]
            found = {each["control_number"]: each for each in line["matches"]}
            match = found.get(pair.held.control_number, {})
            scored.append((match.get("score"), pair.same))
            answers.append((pair.same, _answer(line, match.get("record_id", 0))))
    _print_rates("DESCRIPTION on the labelled pairs", answers)
    print("  every candidate at the threshold:", measure(scored, fitting.START.threshold).dump())
    precise = at_precision(curve(scored), 0.997)
    print("  where precision reaches 0.997:", precise and precise.dump())


def gpo(data: Path, work: Path) -> None:
    dovetail = Installation(work / "gpo")
    numbers = {}
    for name in ("catalog", "batch"):
        records = list(records_in(data / "gpo" / f"{name}.mrc.gz"))
        numbers[name] = [record.control_number.strip() for record in records]
        save(_without(records, HIDDEN), work / f"{name}.mrc")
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


def revisions(data: Path, work: Path) -> None:
    dovetail = Installation(work / "revisions")
    held = {each.control_number.strip() for each in records_in(data / "gpo" / "catalog.mrc.gz")}
    dovetail("load", data / "gpo" / "catalog.mrc.gz")
    report = dovetail.report(data / "gpo" / "batch.mrc.gz", "STANDARD")
    print("STANDARD on GPO records, with nothing hidden:")
    for name, revised in (("revisions", True), ("new records", False)):
        lines = [line for line in report if (line["control_number"].strip() in held) == revised]
        outcomes = dict(Counter(line["outcome"] for line in lines))
        print(f"  outcomes of {name}: {outcomes}; sure: {sum(line['sure'] for line in lines)}")


def duplicates(data: Path, work: Path) -> None:
    dovetail = Installation(work / "duplicates")
    records = list(records_in(data / "gpo" / "catalog.mrc.gz"))
    dovetail("load", save(_without(records, ("003", "019", "035")), work / "catalog.mrc"))
    groups = json.loads(dovetail("duplicates", "--json"))["groups"]

    def numbers(member: dict[str, Any]) -> frozenset[str]:
        found = standard_numbers.oclc(Description(records[member["record_id"] - 1]))
        return found.current | found.former

    sure = [group["records"] for group in groups if not group["doubtful"]]
    unshared = sum(not frozenset.intersection(*map(numbers, members)) for members in sure)
    print("STANDARD on GPO's catalogue against itself, without 003, 019, 035:")
    print(f"  {len(groups)} groups, {len(sure)} sure, of which {unshared} share no OCLC number")


PARTS = {
    part.__name__: part for part in (cases, minimal, materials, revisions, gpo, duplicates, pairs)
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.accuracy")
    parser.add_argument("data", nargs="?", type=Path, default=DATA)
    parser.add_argument("--only", choices=PARTS, action="append")
    options = parser.parse_args()
    require_data(options.data)
    with tempfile.TemporaryDirectory() as folder:
        for name in options.only or PARTS:
            PARTS[name](options.data, Path(folder))


if __name__ == "__main__":
    main()
