"""Asking a worker to rebuild indexes.

The worker makes the job, so that a request which only reads never waits for the write lock.
"""

import logging
import math
from importlib import import_module
from time import monotonic

from celery import shared_task
from django.conf import settings
from django.db import transaction
from kombu.exceptions import OperationalError

from catalog.indexing import reindexing
from catalog.job_kinds import rebuild_job
from catalog.models import Index
from core.jobs import runner

# Tasks bind to this app. It is loaded here so that commands which send nothing start sooner.
import_module(settings.DOVETAIL_CELERY_MODULE)

FIRST_WAIT = 30  # seconds

logger = logging.getLogger(__name__)


@shared_task
def rebuild_indexes() -> None:
    if reindexing.pending():
        runner.run_if_free(rebuild_job().pk)


def enqueue() -> None:
    """Hand the rebuilding to a worker once the surrounding transaction has committed."""
    transaction.on_commit(_send)


def _send() -> bool:
    try:
        rebuild_indexes.apply_async(retry=False)
    except (OperationalError, OSError) as error:
        logger.warning("The index rebuild will be sent again; the broker refused it: %s", error)
        return False
    return True


class Sweep:
    """Sends a rebuild again when it has not moved since the last call.

    The runner resumes a job that has died. This is for a rebuild whose job failed, or that has
    none because a migration or a killed command left it, or because its message was lost.

    The earlier message may only be waiting for a free worker, so each repeat waits twice as long.
    """

    def __init__(self) -> None:
        self._seen: set[tuple[int, int, int | None]] = set()
        self._wait = FIRST_WAIT
        self._due = -math.inf

    def __call__(self) -> None:
        unfinished = Index.objects.filter(built_up_to__isnull=False)
        places = set(unfinished.values_list("id", "revision", "built_up_to"))
        if places != self._seen:
            self._seen, self._wait, self._due = places, FIRST_WAIT, -math.inf
        elif places and monotonic() >= self._due and _send():
            self._due = monotonic() + self._wait
            self._wait *= 2


resume_stalled = Sweep()
