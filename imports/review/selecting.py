"""One decision for the records that a person ticked, and taking that decision back."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta
from hashlib import sha256

from django.db import transaction
from django.db.models import Count, QuerySet

from imports.models import Action, Batch, Outcome, StagedRecord
from imports.review import decisions
from imports.review.decisions import Result


@dataclass(frozen=True, slots=True)
class Stroke:
    """What one person decided at one moment, as far as it still stands."""

    at: datetime
    records: int


def mark(row: StagedRecord) -> str:
    """Names the row as a page shows it, so that a change to it or to its target is noticed."""
    shown = f"{row.version} {row.target_digest} {row.doubt} {row.status}"
    return f"{row.position}-{sha256(shown.encode()).hexdigest()[:12]}"


@transaction.atomic
def decide_marked(batch: Batch, marks: Iterable[str], action: Action | None, person: str) -> Result:
    """With no action, their decisions are taken back. A row that has changed is left alone."""
    decisions.lock(batch)
    given = set(marks)
    heads = (each.partition("-")[0] for each in given)
    positions = [int(head) for head in heads if head.isdecimal() and len(head) < 10]
    rows = batch.records.filter(position__in=positions).defer("data", "evidence_json")
    same = [row.position for row in rows if mark(row) in given]
    chosen = batch.records.filter(position__in=same)
    if action is None:
        result = Result(decisions.take_back_all(batch, chosen))
    else:
        result = decisions.decide_all(batch, chosen, action, person)
    result.changed += len(given) - len(same)
    return result


def last_stroke(batch: Batch, person: str) -> Stroke | None:
    moments = _decided_by(batch, person).exclude(decided_at=None).values_list("decided_at")
    latest = moments.annotate(Count("id")).order_by("-decided_at")[:1]
    return next((Stroke(at, count) for at, count in latest), None)


def take_back(batch: Batch, person: str, at: datetime) -> int:
    """A record that has been decided anew or imported since is left as it is."""
    # In SQLite, earlier releases wrote some of these times with their zone, and those equal none.
    then = {"decided_at__gte": at, "decided_at__lt": at + timedelta(microseconds=1)}
    return decisions.take_back_all(batch, _decided_by(batch, person).filter(**then))


def _decided_by(batch: Batch, person: str) -> QuerySet[StagedRecord]:
    # Naming every outcome lets the index lead straight to the decided records.
    decided = batch.records.filter(outcome__in=["", *Outcome.values], decision__in=Action.values)
    return decided.filter(status="", decided_by=person)
