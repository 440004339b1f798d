"""Following the library system through the connection, a page at a time."""

from contextlib import suppress
from datetime import timedelta

from django.db import transaction
from django.utils import timezone

from catalog.models import LibrarySystem
from catalog.writer import Cause, Origin
from core.db.messages import without_nul
from core.jobs import runner
from core.jobs.lease import Lease
from ils.connection.sources import RECONCILE, Page, source_for
from ils.connection.turns import SYNC, Occupied, connected, one_at_a_time, resume
from ils.models import Connection
from ils.refresh.completing import note_seen, remove_missing
from ils.refresh.following import follow
from imports.models import Job
from records.messages import Message, plural_message
from records.record import RecordType

__all__ = ["allow_removals", "one_at_a_time", "start", "start_scheduled", "sync"]

FETCHING = "fetching"
KEPT_FOR = timedelta(days=14)
RECONCILE_AFTER = timedelta(days=7)
PROBLEMS_KEPT = 100


def start(person: str, complete: bool = False, *, allowed: int | None = None) -> Job:
    """Make the job, for the caller to run or enqueue. `allowed` removals need no confirmation."""
    with one_at_a_time():
        return Job.objects.create(
            kind=SYNC,
            person=person,
            arguments={"complete": complete, "allowed": allowed},
            expires_at=timezone.now() + KEPT_FOR,
        )


def allow_removals(job: Job, count: int) -> Job:
    """Make a sync that asked before removing ready to go on, without reading everything again."""
    with transaction.atomic():
        resume(job)
        job.arguments["allowed"] = count
        job.save(update_fields=["arguments"])
    return job


def start_scheduled(connection: Connection) -> None:
    """Now and then it reads everything, to find unannounced deletions and mended records."""
    last = connection.completed_at
    overdue = last is not None and last < timezone.now() - RECONCILE_AFTER
    complete = overdue and bool(connection.position.get(RECONCILE) or connection.problems)
    with suppress(Occupied):
        job = start("", complete)
        job.arguments["scheduled"] = True
        job.save(update_fields=["arguments"])
        runner.enqueue(job)


def sync(lease: Lease[Job], *, complete: bool = False) -> None:
    """Cut short, it starts again from the last position; what it has followed is then unchanged."""
    job, connection = lease.job, connected()
    note = Message("Synced from %(address)s", address=connection.address)
    cause = Cause(job.person, note, origin=Origin.SYSTEM)
    if not (complete and "listed" in job.result):
        _fetch(lease, connection, cause, complete)
    if complete:
        allowed, doubt = job.arguments.get("allowed"), _doubt(job, connection)
        listed = [RecordType(each) for each in job.result["listed"]]
        remove_missing(lease, listed, cause, allowed=allowed, doubt=doubt)


def _fetch(lease: Lease[Job], connection: Connection, cause: Cause, complete: bool) -> None:
    source = source_for(connection)
    whole = complete or not connection.position
    with lease.checkpoint() as job:
        lease.begin(FETCHING, 0)
        job.result |= {"unchanged": 0, "invalid": 0, "problems": []}
    position = None
    for page in source.pages(dict(connection.position), complete=complete):
        with lease.checkpoint():
            followed = follow(job, page.arrivals, cause)
            # A system goes on listing its deletions, and those of what we never had are no news.
            job.tally("unchanged", -sum(each.record_id is None for each in followed))
            if complete:
                note_seen(job, followed)
            _note(job, page)
        position = page.position
    with lease.checkpoint():
        if complete:
            job.result["listed"] = list(source.record_types)
        if position is not None:
            connection.position = position
        _arrive(job, connection, whole)


def _note(job: Job, page: Page) -> None:
    if page.keep:
        page.keep()
    if page.arrivals and connected().unconfirmed:
        mark_public_view(True)
    job.done += len(page.arrivals) + len(page.problems)
    job.total = page.total or job.total
    job.tally("invalid", len(page.problems))
    problems = [*job.result["problems"], *map(without_nul, page.problems)]
    job.result["problems"] = problems[:PROBLEMS_KEPT]


def _arrive(job: Job, connection: Connection, whole: bool) -> None:
    now = timezone.now()
    # The position moves past an unreadable record, so only reading everything can clear it.
    problems = [*job.result["problems"], *([] if whole else connection.problems)]
    Connection.objects.update(
        position=connection.position,
        problems=list(dict.fromkeys(problems))[:PROBLEMS_KEPT],
        synced_at=now,
        completed_at=now if whole else connection.completed_at,
        next_sync_at=connected().sync_after(now),
    )
    if whole and not problems and connection.kind != Connection.Kind.OAI:
        mark_public_view(False)


def mark_public_view(public: bool) -> None:
    system = LibrarySystem.current()
    if system.public_view != public:
        system.public_view = public
        system.save(update_fields=["public_view"])


def _doubt(job: Job, connection: Connection) -> str:
    if count := job.result.get("invalid"):
        return plural_message(
            "%(count)d record could not be read, and may be among them.",
            "%(count)d records could not be read, and may be among them.",
            count=count,
        )
    if job.arguments.get("scheduled") and connection.unconfirmed:
        return Message("Nobody has confirmed that the feed holds every record.")
    return ""
