"""Putting a second core to work beside a command, where the system can fork."""

from __future__ import annotations

import logging
import os
import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from django.db import connection, connections

from catalog.second_core import can_fork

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
    child = os.fork()
    if child == 0:
        try:
            work()
        except Exception as error:
            logger.info("The second process gave up: %s", error)
        finally:
            os._exit(0)
    try:
        yield
    finally:
        os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)
