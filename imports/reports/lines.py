"""A batch's results, a line for each record."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import orjson
from django.utils.timezone import localtime
from django.utils.translation import override

from imports.models import Batch, StagedRecord
from imports.models.choices import ON_TARGET
from records.csv_rows import csv_row
from records.merging.review.effects import Effects

CHUNK = 1000
CSV_COLUMNS = (
    *("position", "control_number", "outcome", "matches"),
    *("record_id", "match_control_number", "score", "title", "author", "reason"),
    *("decision", "decided_by", "decided_at", "status", "lost_tags", "warnings"),
    *("sure", "related", "related_why"),
    *("deleted", "poorer", "removed", "replaced", "left_out"),
)


def staged_records(batch: Batch) -> Iterator[StagedRecord]:
    last = 0
    while chunk := list(batch.records.filter(position__gt=last).order_by("position")[:CHUNK]):
        yield from chunk
        last = chunk[-1].position


@override(None)
def line(staged: StagedRecord) -> dict[str, Any]:
    """In English, whoever asks."""
    evidence = staged.evidence
    effects = asdict(staged.effects if staged.action in (*ON_TARGET, None) else Effects())
    return {
        "position": staged.position,
        "control_number": staged.control_number,
        "outcome": staged.outcome,
        "matches": [
            {
                "record_id": each.record_id,
                "control_number": each.control_number,
                "score": each.score,
            }
            for each in evidence.matches
        ],
        "sure": evidence.sure,
        "related": [
            {"record_id": each.record_id, "control_number": each.control_number, "why": each.why}
            for each in evidence.related
        ],
        "deleted": staged.deleted,
        "title": staged.title,
        "reason": str(staged.explanation),
        "warnings": staged.warnings.splitlines() + staged.item_notes.splitlines(),
        "lost_tags": staged.lost_tags.split(),
        "poorer": staged.poorer.splitlines(),
        **{name: list(each) for name, each in effects.items()},
        "decision": staged.decision,
        "status": staged.status,
    }


def _effect(effect: dict[str, str]) -> str:
    return f"{effect['tag']} {' → '.join(filter(None, (effect['ours'], effect['theirs'])))}"


def as_jsonl(batch: Batch) -> Iterator[bytes]:
    for staged in staged_records(batch):
        yield orjson.dumps(line(staged)) + b"\n"


def as_csv(batch: Batch, *, for_excel: bool = False) -> Iterator[bytes]:
    """`matches` lists every matching record's number; the columns after it describe the best."""
    if for_excel:
        # Without a byte-order mark Excel reads the file in the local code page.
        yield "\ufeff".encode()
    yield csv_row(CSV_COLUMNS)
    for staged in staged_records(batch):
        values = line(staged)
        matches = values["matches"]
        best = matches[0] if matches else {}
        values |= {
            "matches": " ".join(str(each["record_id"]) for each in matches),
            "record_id": best.get("record_id", ""),
            "match_control_number": best.get("control_number", ""),
            "score": best.get("score", ""),
            "author": staged.author,
            "decided_by": staged.decided_by,
            "decided_at": staged.decided_at and f"{localtime(staged.decided_at):%Y-%m-%d %H:%M}",
            "lost_tags": " ".join(values["lost_tags"]),
            "warnings": " ".join(values["warnings"]),
            "sure": "true" if values["sure"] else "false",
            "deleted": "true" if values["deleted"] else "false",
            "poorer": "; ".join(values["poorer"]),
            **{name: " | ".join(map(_effect, values[name])) for name in CSV_COLUMNS[-3:]},
            "related": " ".join(str(each["record_id"]) for each in values["related"]),
            "related_why": " | ".join(each["why"] for each in values["related"]),
        }
        yield csv_row(values[column] for column in CSV_COLUMNS)
