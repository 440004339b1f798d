"""Staging a collection's file: members need no matching, and a complete set withdraws the rest."""

from collections import Counter
from collections.abc import Sequence

import orjson
from django.db.models import Count, Min, Q

from catalog.writer import storable
from core.db import bulk
from imports.collection_hooks import Found, Unchanged, collections
from imports.intake import unpacking
from imports.models import Batch, Outcome, Reason, StagedRecord
from matching.engine.evidence import MEMBER_NUMBER, Evidence, Point, Verdict
from records.folding import fold
from records.messages import dump, lines
from records.reading import Entry
from records.record import Record

POINTS = 1000
MOST_UNASKED = 10

_UNCHANGED = ("member", "score", "target_id", "target_digest", "evidence_json", "unchanged")


def evidence_for(found: Found) -> Evidence:
    point = Point(MEMBER_NUMBER, POINTS, found.key)
    verdict = Verdict(found.record_id or 0, found.control_number, found.digest, POINTS, (point,))
    return Evidence(matches=(verdict,))


def split_unchanged(
    batch: Batch, chunk: Sequence[unpacking.Item]
) -> tuple[list[bulk.Row], list[unpacking.Item]]:
    """Finished rows for the members that came just as last time, and the other items."""
    if not batch.collection or batch.deletes:
        return [], list(chunk)
    digests = [item.record.digest for item in chunk if isinstance(item, Entry)]
    same = collections().unchanged(batch, digests)
    label, done, others = dump(MEMBER_NUMBER), [], []
    for item in chunk:
        if isinstance(item, Entry) and (member := same.get(item.record.digest)):
            done.append(_unchanged_row(batch, item, member, label))
        else:
            others.append(item)
    return done, others


def _unchanged_row(batch: Batch, entry: Entry, member: Unchanged, label: str) -> bulk.Row:
    """It is listed under our record's title, which spares reading the record at all."""
    record = entry.record
    number = storable(record.control_number)
    words = fold(f"{number} {member.author} {member.title}")[: unpacking.LONGEST_WORDS]
    verdict = {
        "record_id": member.record_id,
        "control_number": member.control_number,
        "digest": member.digest,
        "score": POINTS,
    }
    points = [{"label": label, "worth": POINTS, "key": member.key}]
    evidence = orjson.dumps({"matches": [verdict | {"points": points, "checks": ()}]}).decode()
    return (
        *(batch.pk, entry.position, Outcome.MATCHED.value, "", lines(entry.warnings)),
        *(number, member.title, member.author, words, bool(entry.warnings), member.year),
        *(record.digest, record.pack(), member.key, POINTS, member.record_id, member.digest),
        *(evidence, True),
    )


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
    absent = batch.records.filter(absent__in=[True])  # In this form SQLite uses the index.
    count = absent.count()
    if not count or batch.deletes:
        return
    if batch.records.filter(~Q(problem="") | Q(reason=Reason.CUT_SHORT)).exists():
        reason = Reason.UNREAD
    elif count > MOST_UNASKED and count * 10 > collections().size(batch):
        reason = Reason.TRUNCATED
    else:
        return
    sure = absent.filter(status="", decision="", outcome=Outcome.MATCHED)
    sure.update(outcome=Outcome.REVIEW, reason=reason)


def flag_repeated_numbers(batch: Batch) -> None:
    """One number can be only one member, however little its records are alike."""
    keys = Counter(batch.records.values_list("member", flat=True))
    if all(count == 1 for key, count in keys.items() if key):
        return
    open_rows = batch.records.filter(status="", decision="", deleted=False).exclude(member="")
    counted = open_rows.values("member").annotate(n=Count("id"), first=Min("position"))
    for each in counted.filter(n__gt=1).order_by():
        later = open_rows.filter(member=each["member"], position__gt=each["first"])
        later.filter(outcome__in=[Outcome.NEW, Outcome.MATCHED], unchanged=False).update(
            outcome=Outcome.REVIEW, reason=Reason.SAME_NUMBER
        )
