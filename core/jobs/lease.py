"""The right to work on a job, which passes to another process when its holder dies."""

import logging
import threading
import uuid
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from datetime import timedelta
from typing import cast

from django.db import Error as DatabaseError
from django.db import connection, transaction
from django.db.models import F, Q, QuerySet
from django.utils import timezone

from core.db import write_lock
from core.db.write_ahead_log import LogCopier
from core.jobs.models import HEARTBEAT_TIMEOUT, BaseJob, all_jobs, silent_since
from core.processes import SecondProcess

PULSE = HEARTBEAT_TIMEOUT.total_seconds() / 5

_PROGRESS = ("state", "phase", "cursor", "done", "total", "result", "heartbeat", "attempts")

logger = logging.getLogger(__name__)


class LeaseLost(Exception):
    """The job was stopped, or another process has taken it over."""


class Lease[J: BaseJob]:
    def __init__(self, job: J, report: Callable[[J], object] | None = None) -> None:
        self.job = job
        # The first and last position being worked on, where the job's cursor does not tell.
        self.in_hand: tuple[int, int] | None = None
        self.processes: list[SecondProcess] = []
        self._report = report
        self._copier: LogCopier | None = None

    @classmethod
    def take(
        cls, job_id: int, *, force: bool, report: Callable[[J], object] | None = None
    ) -> Lease[J] | None:
        """Take a job that nobody is working on or, with `force`, even one that somebody is.

        Forcing is safe, because the old holder's next checkpoint is refused.
        """
        token = uuid.uuid4().hex
        free = all_jobs().filter(pk=job_id, state__in=BaseJob.ACTIVE)
        if not force:
            free = free.filter(Q(state=BaseJob.State.QUEUED) | Q(heartbeat__lt=silent_since()))
        free.update(
            state=BaseJob.State.RUNNING,
            token=token,
            heartbeat=timezone.now(),
            attempts=F("attempts") + 1,
        )
        job = all_jobs().filter(pk=job_id, token=token).first()
        return cls(cast("J", job), report) if job else None

    def held(self) -> QuerySet[BaseJob]:
        """The job's row, or nothing once the lease is lost."""
        return all_jobs().filter(pk=self.job.pk, token=self.job.token, state=BaseJob.State.RUNNING)

    @contextmanager
    def checkpoint(self) -> Iterator[J]:
        """One transaction that does a piece of the work and records that it was done."""
        write_lock.give_way()
        with transaction.atomic():
            if not self.held().select_for_update().values_list("pk"):
                raise LeaseLost
            yield self.job
            self.job.heartbeat, self.job.attempts = timezone.now(), 0
            self.job.save(update_fields=_PROGRESS)
        if self._copier:
            self._copier.start()
        if self._report:
            self._report(self.job)

    def begin(self, phase: str, total: int, cursor: int = 0) -> None:
        """Start a phase. Call it inside a checkpoint."""
        self.job.phase, self.job.total, self.job.cursor, self.job.done = phase, total, cursor, 0

    @contextmanager
    def helped_by(self, processes: int) -> Iterator[None]:
        """Enter it before `kept_alive`, whose thread rules out a fork."""
        with ExitStack() as stack:
            self.processes = [stack.enter_context(SecondProcess()) for _number in range(processes)]
            yield

    @contextmanager
    def kept_alive(self) -> Iterator[None]:
        """Show signs of life through long steps, and let the disk catch up during them."""
        self._copier = copier = LogCopier()
        stop = threading.Event()
        pulse = threading.Thread(target=self._pulse, args=[stop], daemon=True)
        pulse.start()
        try:
            yield
        finally:
            stop.set()
            # So that the next job can fork. Only a beat that waits for the database takes long.
            pulse.join(timeout=1)
            self._copier = None
            copier.wait()

    def _pulse(self, stop: threading.Event) -> None:
        while not stop.wait(PULSE):
            if timezone.now() - self.job.heartbeat < timedelta(seconds=PULSE):
                continue
            try:
                self.held().update(heartbeat=timezone.now())
            except DatabaseError as error:
                logger.warning("%s: no heartbeat was recorded: %s", self.job, error)
            finally:
                connection.close()
