"""Starting a send to Koha, and what there is to send."""

from collections import Counter
from dataclasses import dataclass
from datetime import timedelta

from django.db.models import QuerySet
from django.utils import timezone

from core.jobs import runner
from ils.connection import turns
from ils.koha import removals
from ils.models import Connection, SendOutcome
from ils.waiting.differences import Difference, differences
from imports.models import Batch, Job
from imports.refusal import Outdated, Refusal
from records.messages import Message

COUNTS = ("created", "updated", "deleted", "conflicts", "failed")
KEPT_FOR = timedelta(days=90)


@dataclass(frozen=True, slots=True)
class Forecast:
    """`records` counts those with anything to send but removals."""

    records: int = 0
    new_records: int = 0
    changed_records: int = 0
    new_items: int = 0
    updated_items: int = 0
    unnumbered: int = 0
    removals: int = 0


def forecast(batch: Batch | None = None) -> Forecast:
    counts: Counter[str] = Counter()
    for each in differences(batch):
        if each.unnumbered:
            counts["unnumbered"] += 1
            continue
        counts.update(
            records=int(has_writes(each)),
            new_records=int(each.is_new),
            changed_records=int(each.described and not each.is_new),
            new_items=len(each.new_items),
            updated_items=len(each.updated_items),
            removals=len(removals.removals_in(each)),
        )
    return Forecast(**counts)


def has_writes(difference: Difference) -> bool:
    """Whether it has anything to send that deletes nothing."""
    return bool(difference.described or difference.new_items or difference.updated_items)


def koha_connection() -> Connection:
    connection = turns.connected()
    if connection.kind != Connection.Kind.KOHA:
        raise Refusal(
            Message(
                "OAI-PMH only brings records in. Download what waits, and load it in the system."
            )
        )
    return connection


def start(
    person: str,
    *,
    batch: Batch | None = None,
    dry_run: bool = False,
    limit: int | None = None,
    delete: str | None = None,
) -> Job:
    """Have a worker send what waits, or the first `limit` records of it. Raises `Refusal`.

    Nothing is deleted without `delete`, the fingerprint of the removals that a person was shown.
    """
    job = prepare(person, batch=batch, dry_run=dry_run, limit=limit, delete=delete)
    runner.enqueue(job)
    return job


def prepare(
    person: str,
    *,
    batch: Batch | None = None,
    dry_run: bool = False,
    limit: int | None = None,
    delete: str | None = None,
) -> Job:
    """The same job, for the caller to run."""
    koha_connection()
    shown = [] if delete is None else removals.waiting(batch)
    if delete is not None and delete != removals.fingerprint(shown):
        raise Outdated(
            Message("The removals have changed since they were shown. Look at them again.")
        )
    arguments = {
        "batch": batch and batch.pk,
        "dry_run": dry_run,
        "limit": limit,
        "removals": removals.keys_of(shown),
    }
    with turns.one_at_a_time():
        return Job.objects.create(
            kind=turns.SEND,
            person=person,
            arguments=arguments,
            expires_at=timezone.now() + KEPT_FOR,
        )


def sends() -> QuerySet[Job]:
    """Newest first."""
    return turns.all_turns().filter(kind=turns.SEND)


def batch_of(job: Job) -> Batch | None:
    number = job.arguments["batch"]
    batch = Batch.objects.filter(pk=number).first() if number else None
    if number and batch is None:
        raise Refusal(
            Message("Batch %(number)d no longer exists. Start another send.", number=number)
        )
    return batch


def counts(job: Job) -> dict[str, int]:
    """So far. A record that Koha took only in part also counts as failed."""
    found = {name: outcomes(job, name).count() for name in COUNTS}
    found["conflicts"] += job.result.get("sync_conflicts", 0)
    return found


def outcomes(job: Job, show: str = "") -> QuerySet[SendOutcome]:
    """`show` is one of COUNTS, or "altered" for those that Koha's rules changed."""
    lines = job.send_outcomes.exclude(state=SendOutcome.State.PENDING).order_by("id")
    if show == "altered":
        return lines.exclude(altered=[])
    if show in ("conflicts", "failed"):
        return lines.filter(state=show.removesuffix("s"))
    return lines.filter(act=show) if show else lines
