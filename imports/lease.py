"""The right to work on a job, which passes to another process when its holder dies."""

from __future__ import annotations

import logging
import threading
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta

from django.conf import settings
from django.db import Error as DatabaseError
from django.db import connection, transaction
from django.db.models import F, Q
from django.utils import timezone

from catalog import turnstile
from imports.models import Job

PATIENCE = timedelta(seconds=settings.DOVETAIL_JOB_PATIENCE)
PULSE = PATIENCE.total_seconds() / 5

_PROGRESS = ("state", "phase", "cursor", "done", "total", "result", "heartbeat", "attempts")

logger = logging.getLogger(__name__)


class LeaseLost(Exception):
    """The job was stopped, or another process has taken it over."""


def silent_since() -> datetime:
    """A job with no heartbeat after this has been abandoned."""
    return timezone.now() - PATIENCE


class Lease:
    def __init__(self, job: Job, report: Callable[[Job], object] | None = None) -> None:
        self.job = job
        # The first and last position being worked on, where the job's cursor does not tell.
        self.in_hand: tuple[int, int] | None = None
        self._report = report

    @classmethod
    def take(
        cls, job_id: int, *, force: bool, report: Callable[[Job], object] | None = None
    ) -> Lease | None:
        """Take a job that nobody is working on or, with `force`, even one that somebody is.

        Forcing is safe, because the old holder's next checkpoint is refused.
        """
        token = uuid.uuid4().hex
        free = Job.objects.filter(pk=job_id, state__in=Job.ACTIVE)
        if not force:
            free = free.filter(Q(state=Job.State.QUEUED) | Q(heartbeat__lt=silent_since()))
        free.update(
            state=Job.State.RUNNING,
            token=token,
            heartbeat=timezone.now(),
            attempts=F("attempts") + 1,
        )
        job = Job.objects.select_related("batch").filter(pk=job_id, token=token).first()
        return cls(job, report) if job else None

    @property
    def held(self) -> Q:
        return Q(pk=self.job.pk, token=self.job.token, state=Job.State.RUNNING)

    @contextmanager
    def checkpoint(self) -> Iterator[Job]:
        """One transaction that does a piece of the work and records that it was done."""
        turnstile.give_way()
        with transaction.atomic():
            if not Job.objects.select_for_update().filter(self.held).values_list("id"):
                raise LeaseLost
            yield self.job
            self.job.heartbeat, self.job.attempts = timezone.now(), 0
            self.job.save(update_fields=_PROGRESS)
        if self._report:
            self._report(self.job)

    def begin(self, phase: Job.Phase, total: int, cursor: int = 0) -> None:
        """Start a phase. Call it inside a checkpoint."""
        self.job.phase, self.job.total, self.job.cursor, self.job.done = phase, total, cursor, 0

    @contextmanager
    def kept_alive(self) -> Iterator[None]:
        """Show signs of life through steps that take long between checkpoints."""
        stop = threading.Event()
        pulse = threading.Thread(target=self._pulse, args=[stop], daemon=True)
        pulse.start()
        try:
            yield
        finally:
            stop.set()

    def _pulse(self, stop: threading.Event) -> None:
        while not stop.wait(PULSE):
            if timezone.now() - self.job.heartbeat < timedelta(seconds=PULSE):
                continue
            try:
                Job.objects.filter(self.held).update(heartbeat=timezone.now())
            except DatabaseError as error:
                logger.warning("%s: no heartbeat was recorded: %s", self.job, error)
            finally:
                connection.close()
