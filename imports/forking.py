"""Putting a second core to work beside a command, where the system can fork."""

from __future__ import annotations

import logging
import os
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from django.db import connection, connections

from catalog.indexing.parallel import can_fork

logger = logging.getLogger(__name__)


def possible() -> bool:
    return can_fork() and not connection.in_atomic_block


@contextmanager
def alongside(work: Callable[[], object]) -> Iterator[None]:
    """Do optional work in a child process, which ends with the block at the latest."""
    if not possible():
        yield
        return
    # A connection must not cross a fork: SQLite's locks and PostgreSQL's socket would be shared.
    connections.close_all()
    lifeline, held = os.pipe()
    child = os.fork()
    if child == 0:
        try:
            os.close(held)
            threading.Thread(target=_end_with_parent, args=[lifeline], daemon=True).start()
            work()
        except Exception as error:
            logger.info("The second process gave up: %s", error)
        finally:
            os._exit(0)
    os.close(lifeline)
    try:
        yield
    finally:
        os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)
        os.close(held)


def _end_with_parent(lifeline: int) -> None:
    """The pipe closes however the parent ends."""
    os.read(lifeline, 1)
    os._exit(0)
