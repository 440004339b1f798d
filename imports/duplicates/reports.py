"""A search's groups, and the list of records that its merges removed."""

from collections.abc import Iterator
from typing import Any

import orjson

from imports.models import Batch
from records.csv_rows import csv_row

CHUNK = 500
COLUMNS = (
    *("removed_record_id", "removed_control_number", "removed_system_number"),
    *("kept_record_id", "kept_control_number", "kept_system_number", "title", "decided_by"),
)


def groups(batch: Batch) -> Iterator[dict[str, Any]]:
    for group in batch.groups.prefetch_related("members").iterator(CHUNK):
        records = [
            {
                "record_id": each.record_id,
                "control_number": each.control_number,
                "title": each.title,
            }
            for each in group.members.all()
        ]
        yield {"records": records, "score": group.score, "doubtful": group.doubtful}


def as_jsonl(batch: Batch) -> Iterator[bytes]:
    return (orjson.dumps(group) + b"\n" for group in groups(batch))


def removed_as_csv(batch: Batch) -> Iterator[bytes]:
    # Without a byte-order mark Excel reads the file in the local code page.
    yield "\ufeff".encode() + csv_row(COLUMNS)
    for group in batch.groups.filter(merged=True).prefetch_related("members").iterator(CHUNK):
        numbers = {
            each.record_id: (each.record_id, each.control_number, each.system_number)
            for each in group.members.all()
        }
        kept = numbers[group.keeper_id or 0]
        for member in group.members.all():
            if member.included and member.record_id != group.keeper_id:
                yield csv_row([*numbers[member.record_id], *kept, member.title, group.decided_by])
