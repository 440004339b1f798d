"""Staging a collection's file: members need no matching, and a complete set withdraws the rest."""

from __future__ import annotations

from collections.abc import Sequence

import orjson
from django.db.models import Count, Min
from django.utils.translation import gettext as _

from core.db import bulk
from imports.collection_hooks import Found, collections
from imports.intake import unpacking
from imports.models import Batch, Outcome, Reason, StagedRecord
from matching.engine.evidence import Evidence, Point, Verdict
from records.reading import Entry
from records.record import Record

POINTS = 1000
MOST_UNASKED = 10

_UNCHANGED = ("member", "score", "target_id", "target_digest", "evidence_json", "unchanged")


def evidence_for(found: Found, label: str = "") -> Evidence:
    point = Point(label or _("number in the collection"), POINTS, found.key)
    verdict = Verdict(found.record_id or 0, found.control_number, found.digest, POINTS, (point,))
    return Evidence(matches=(verdict,))


def split_unchanged(
    batch: Batch, chunk: Sequence[unpacking.Item]
) -> tuple[list[bulk.Row], list[unpacking.Item]]:
    """Finished rows for the members that came just as last time, and the other items."""
    if not batch.collection or batch.deletes:
        return [], list(chunk)
    entries = [item for item in chunk if isinstance(item, Entry)]
    found = collections().find(batch, [entry.record for entry in entries])
    same = {e.position: each for e, each in zip(entries, found, strict=True) if each.unchanged}
    label, done = _("number in the collection"), []
    for row in unpacking.rows(batch, [entry for entry in entries if entry.position in same]):
        each = same[row[1]]
        evidence = orjson.dumps(evidence_for(each, label)).decode()
        matched = (each.key, POINTS, each.record_id, each.digest, evidence, True)
        done.append((*row[:2], Outcome.MATCHED.value, *row[3:], *matched))
    return done, [item for item in chunk if item.position not in same]


def store_unchanged(rows: Sequence[bulk.Row]) -> None:
    bulk.insert(StagedRecord, (*unpacking.COLUMNS, *_UNCHANGED), rows)


def add_absent(batch: Batch, members: Sequence[tuple[str, Record]]) -> list[StagedRecord]:
    """Rows for these members, after those of the file. They are still to be assessed."""
    first = batch.total + 1
    entries = [Entry(at, record) for at, (_key, record) in enumerate(members, first)]
    made = unpacking.rows(batch, entries)
    rows = [(*row, key, True) for row, (key, _record) in zip(made, members, strict=True)]
    bulk.insert(StagedRecord, (*unpacking.COLUMNS, "member", "absent"), rows)
    batch.total += len(rows)
    batch.flavours = sorted({*batch.flavours, *(entry.record.flavour.value for entry in entries)})
    batch.save(update_fields=["total", "flavours"])
    return list(batch.records.filter(position__gte=first).order_by("position"))


def hold_if_doubtful(batch: Batch) -> None:
    """Absence is no reason to withdraw when the set may have been cut short."""
    absent = batch.records.filter(absent=True)
    count = absent.count()
    if not count or batch.deletes:
        return
    if batch.records.exclude(problem="").exists():
        reason = Reason.UNREAD
    elif count > MOST_UNASKED and count * 10 > collections().size(batch):
        reason = Reason.TRUNCATED
    else:
        return
    sure = absent.filter(status="", decision="", outcome=Outcome.MATCHED)
    sure.update(outcome=Outcome.REVIEW, reason=reason)


def flag_repeated_numbers(batch: Batch) -> None:
    """One number can be only one member, however little its records are alike."""
    open_rows = batch.records.filter(status="", decision="", deleted=False).exclude(member="")
    counted = open_rows.values("member").annotate(n=Count("id"), first=Min("position"))
    for each in counted.filter(n__gt=1).order_by():
        later = open_rows.filter(member=each["member"], position__gt=each["first"])
        later.filter(outcome__in=[Outcome.NEW, Outcome.MATCHED], unchanged=False).update(
            outcome=Outcome.REVIEW, reason=Reason.SAME_NUMBER
        )
