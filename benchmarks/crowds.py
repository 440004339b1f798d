"""Many records under one key: a set's ISBN, or a title that every body gives its report."""

from collections.abc import Sequence
from pathlib import Path

from benchmarks.installation import save
from benchmarks.stacks import Stack, cost
from records.record import Field, Record

SET_ISBN = Field.of("020", "  ", [("a", "9780306406157"), ("q", "(set)")])
LEADER = "00000nam a2200000 a 4500"
YEARS = 30
# Without these, a record is not found by a number of its own.
_OWN_NUMBERS = frozenset(("001", "003", "010", "019", "020", "022", "024", "035", "856"))


def shapes(real: Sequence[Record]) -> dict[str, tuple[list[Record], list[Record]]]:
    """Each kind of crowd, and the same ten times larger."""
    volumes = list(map(_volume, real[:: len(real) // 1000][:1000]))
    named = (record.first("710", "b") or record.first("110", "b") for record in real)
    bodies = list(dict.fromkeys(filter(None, named)))
    reports = [_report(number, bodies[number // YEARS]) for number in range(3000)]
    return {
        "A set's ISBN": (volumes[:100], volumes),
        "“Annual report”": (reports[:300], reports),
    }


def seconds(stack: Stack, work: Path, records: Sequence[Record]) -> dict[str, float]:
    """The processor time of each command that meets the crowd."""
    file = save(records, work / "crowd.mrc")
    with stack.installation(work) as dovetail:

        def spent(*arguments: object) -> float:
            return cost(dovetail.command(*arguments), dovetail.environment).processor

        alone = spent("stage", file)
        dovetail("load", file)
        return {
            "in the file": alone,
            "in the catalogue too": spent("stage", file),
            "search for duplicates": spent("duplicates"),
        }


def _volume(record: Record) -> Record:
    fields = [field for field in record.fields if field.tag not in _OWN_NUMBERS]
    return record.with_fields(sorted([*fields, SET_ISBN], key=lambda field: field.tag))


def _report(number: int, body: str) -> Record:
    year = 1990 + number % YEARS
    fields = [
        Field("008", f"200101s{year}    xxu           000 0 eng d"),
        Field.of("110", "2 ", [("a", body)]),
        Field.of("245", "10", [("a", "Annual report.")]),
        Field.of("260", "  ", [("a", "Washington :"), ("b", body), ("c", str(year))]),
        Field.of("300", "  ", [("a", f"{20 + number * 37 % 280} p.")]),
    ]
    return Record.of(fields, LEADER)
