"""Deriving on a second core, in a forked process that never touches the database."""

from __future__ import annotations

import os
import pickle
import signal
import socket
from collections.abc import Sequence
from contextlib import suppress
from io import BufferedRWPair
from types import TracebackType
from typing import Self

from catalog.indexing.definitions import Indexes
from catalog.indexing.deriving import Derivation, Step, derive
from records.record import Record

# Fewer records than this are not worth a process.
WORTHWHILE = 50


def can_fork() -> bool:
    return hasattr(os, "fork") and (os.cpu_count() or 1) > 1


class SecondCore:
    """Give it one piece of work with `start` and collect it with `result`.

    If there is no second core, or the process dies, the work is simply done here.
    """

    def __init__(self) -> None:
        self._child = 0
        self._pipe: BufferedRWPair | None = None
        self._work: tuple[Indexes, Sequence[Step]] | None = None
        self._sent = False
        self._known: object = None

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, _: TracebackType | None
    ) -> None:
        if self._pipe:
            with suppress(OSError):
                self._pipe.close()
            os.kill(self._child, signal.SIGKILL)
            os.waitpid(self._child, 0)

    def start(self, indexes: Indexes, steps: Sequence[Step]) -> None:
        if self._sent:
            self.result()
        self._work = (indexes, steps)
        if len(steps) < WORTHWHILE or not can_fork():
            return
        packed = [(n, was and was.pack(), now and now.pack()) for n, was, now in steps]
        try:
            self._pipe = self._pipe or self._fork()
            changed = indexes.fingerprint != self._known
            _send(self._pipe, (list(indexes) if changed else None, packed))
        except OSError:
            return
        self._sent, self._known = True, indexes.fingerprint

    def result(self) -> Derivation:
        assert self._work is not None
        sent, self._sent = self._sent, False
        if sent and self._pipe:
            with suppress(EOFError, OSError, pickle.UnpicklingError):
                derivation: Derivation = pickle.load(self._pipe)
                return derivation
        return derive(*self._work)

    def _fork(self) -> BufferedRWPair:
        ours, theirs = socket.socketpair()
        self._child = os.fork()
        if self._child:
            with ours, theirs:
                return ours.makefile("rwb")
        try:
            ours.close()
            _serve(theirs.makefile("rwb"))
        finally:
            # Leaving without any clean-up keeps the inherited connections untouched.
            os._exit(0)


def _send(pipe: BufferedRWPair, value: object) -> None:
    """Pickling straight into the pipe saves both ends a copy of the whole chunk."""
    pickle.dump(value, pipe)
    pipe.flush()


def _serve(pipe: BufferedRWPair) -> None:
    """Ends when the parent closes the pipe or dies."""
    indexes = Indexes([])
    while True:
        definitions, packed = pickle.load(pipe)
        if definitions is not None:
            indexes = Indexes(definitions)
        steps = [
            (n, was and Record.unpack(was), now and Record.unpack(now)) for n, was, now in packed
        ]
        _send(pipe, derive(indexes, steps))
