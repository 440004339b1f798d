"""Lookalikes in real files, with ISBNs and ISSNs as the judge: `python -m benchmarks.lookalikes`.

The labelled pairs have hardly any rival editions of one year, and no serials. These files are full
of them. Identifiers are hidden from the rules and are an imperfect judge: a book can have two.
"""

import sys
import tempfile
from collections import Counter
from itertools import combinations
from pathlib import Path

from benchmarks.installation import DATA, Installation, records_in, require_data, save
from records.description import standard_numbers
from records.description.description import Description
from records.record import Flavour, Record

FILES = ("pride-and-prejudice.mrc", "unimarc-serials.mrc.gz", "virginia-2000.mrc.gz")
HIDDEN = {
    Flavour.MARC21: ("001", "010", "019", "020", "022", "035", "776"),
    Flavour.UNIMARC: ("001", "010", "011", "035"),
}


def _hidden(record: Record) -> Record:
    return record.with_fields(f for f in record.fields if f.tag not in HIDDEN[record.flavour])


def _numbers(description: Description) -> frozenset[str]:
    isbns, issns, _lccns = standard_numbers.standard(description)
    return (issns if description.issuance == "serial" else isbns).current


def measure(file: Path, work: Path) -> None:
    """The file is matched against itself. A record is its place in the file, from 1."""
    described = [each for each in map(Description, records_in(file)) if _numbers(each)]
    numbers = dict(enumerate(map(_numbers, described), 1))
    alike = {
        (one, other)
        for one, other in combinations(numbers, 2)
        if numbers[one] & numbers[other] and described[one - 1].year == described[other - 1].year
    }
    dovetail = Installation(work / file.name)
    hidden = save((_hidden(each.record) for each in described), work / "hidden.mrc")
    dovetail("load", hidden)
    print(f"{file.name}: {len(described)} records, {len(alike)} pairs share a number and a year")
    for rule in ("DESCRIPTION", "STANDARD"):
        matched = {
            (match["record_id"], line["position"])
            for line in dovetail.report(hidden, rule)
            for match in line["matches"]
            if match["record_id"] < line["position"]
        }
        shared = Counter(bool(numbers[one] & numbers[other]) for one, other in matched)
        print(
            f"  {rule} matches {len(matched & alike)} of those, and {shared[False]} that share none"
        )


def main() -> None:
    data = Path(sys.argv[1]) if sys.argv[1:] else DATA
    require_data(data)
    with tempfile.TemporaryDirectory() as folder:
        for name in FILES:
            measure(data / "samples" / name, Path(folder))


if __name__ == "__main__":
    main()
