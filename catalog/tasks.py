"""Rebuilding indexes in the background. What is left to do lives in the database."""

import logging
import math
from importlib import import_module
from time import monotonic

from celery import shared_task
from django.conf import settings
from django.db import transaction
from kombu.exceptions import OperationalError

from catalog.indexing import reindexing
from catalog.models import Index

# Tasks bind to this app. It is loaded here so that commands which send nothing start sooner.
import_module(settings.DOVETAIL_CELERY_MODULE)

FIRST_WAIT = 30  # seconds

logger = logging.getLogger(__name__)


@shared_task
def rebuild_indexes() -> None:
    reindexing.finish()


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
