"""The one way to put another core to work: a process forked before the work begins.

A fork starts at once, where a fresh interpreter would first spend a good part of a job importing.
But it is sound only outside a transaction and with no other thread running. At any other time no
process is started, so whatever is given to one must be work that the caller can do without it.
"""

import logging
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import Any, Self

from django.db import connections

# Pages, and the job that holds the write lock, get a core before work that is done ahead.
NICENESS = 10

logger = logging.getLogger(__name__)


class NoAnswer(Exception):
    """The process was never started, has died, or met an error."""


def can_fork() -> bool:
    return hasattr(os, "fork") and (os.cpu_count() or 1) > 1


def safe_to_fork() -> bool:
    in_transaction = any(each.in_atomic_block for each in connections.all(initialized_only=True))
    return not in_transaction and threading.active_count() == 1


class SecondProcess:
    """Makes one call at a time. It ends with the `with` block, or with its parent if that dies.

    `ProcessPoolExecutor` would not do: it runs threads of its own and cannot end a busy process.
    """

    def __init__(self) -> None:
        self._child: BaseProcess | None = None
        self._pipe: Connection | None = None
        self._answer_due = False

    def __enter__(self) -> Self:
        if can_fork() and safe_to_fork():
            with suppress(OSError):
                self._start()
        return self

    def __exit__(self, *_error: object) -> None:
        self.stop()

    @property
    def pid(self) -> int | None:
        """None if there is no process to give work to."""
        return self._child.pid if self._child else None

    def submit(self, function: Callable[..., object], *arguments: object) -> None:
        """Start a call, dropping the answer to the last one if nobody has asked for it."""
        with suppress(NoAnswer):
            self.result()
        if self._pipe:
            try:
                self._pipe.send((function, arguments))
                self._answer_due = True
            except OSError:
                self.stop()

    def result(self) -> Any:
        due, self._answer_due = self._answer_due, False
        if due and self._pipe:
            try:
                return self._pipe.recv()
            except EOFError, OSError:
                self.stop()
        raise NoAnswer

    def stop(self) -> None:
        if self._child and self._pipe:
            self._child.kill()
            self._child.join()
            self._pipe.close()
        self._child = self._pipe = None

    def _start(self) -> None:
        # A connection must not cross a fork: SQLite's locks or PostgreSQL's socket would be shared.
        connections.close_all()
        ours, theirs = multiprocessing.Pipe()
        child = multiprocessing.get_context("fork").Process(target=_serve, args=[theirs])
        with theirs, _children_allowed():
            child.start()
        self._child, self._pipe = child, ours


@contextmanager
def _children_allowed() -> Iterator[None]:
    """Celery's pool is daemonic, and so denied children lest they be orphaned. Ours never are."""
    this = multiprocessing.current_process()
    was, this.daemon = this.daemon, False
    try:
        yield
    finally:
        this.daemon = was


def _serve(pipe: Connection) -> None:
    # Ctrl-C reaches the whole process group, and is the parent's to act on.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    os.nice(NICENESS)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    try:
        while True:
            function, arguments = pipe.recv()
            pipe.send(function(*arguments))
    except Exception as error:
        logger.info("The second process gave up: %s", error)


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(0)
