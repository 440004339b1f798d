"""Only one sync or send at a time, since each takes for granted that the other is not writing."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from core.jobs import runner
from ils.models import Connection
from imports.models import Job
from imports.refusal import Refusal
from records.messages import Message

SYNC, SEND = "sync", "send"


class Occupied(Refusal):
    def __init__(self, job: Job) -> None:
        super().__init__(
            Message("A sync is under way. Wait for it to end, or stop it.")
            if job.kind == SYNC
            else Message(
                "A send is under way. Wait for it to end, or finish it with `dovetail send`."
            )
        )
        self.job = job


def all_turns() -> QuerySet[Job]:
    """Syncs and sends, newest first."""
    jobs = Job.objects.filter(kind__in=(SYNC, SEND))
    return jobs.exclude(expires_at__lte=timezone.now()).order_by("-pk")


def under_way() -> Job | None:
    return all_turns().filter(state__in=Job.ACTIVE).first()


def connected() -> Connection:
    if connection := Connection.current():
        return connection
    raise Refusal(
        Message(
            "No library system is connected. An administrator connects one on the Connection "
            "page, or with `dovetail connect`."
        )
    )


@contextmanager
def one_at_a_time() -> Iterator[Connection]:
    """A transaction in which to create or revive a sync or a send. Refuses if one is under way."""
    with transaction.atomic():
        connection = Connection.objects.select_for_update().first() or connected()
        if job := under_way():
            raise Occupied(job)
        yield connection


def resume(job: Job) -> Job:
    """Make a stopped or failed sync or send ready to run again."""
    with one_at_a_time():
        if not runner.retry(job).active:
            raise Refusal(
                Message(
                    "There is nothing to resume: it has ended, or a later one has taken its place."
                )
            )
    return job
