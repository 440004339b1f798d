"""Keeps a worker process running for as long as the site runs."""

import logging
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from django.conf import settings

logger = logging.getLogger(__name__)

LONGEST_PAUSE = 30  # seconds between restarts of a worker that keeps failing
# The worker starts in another folder, so it is given these in full.
PATHS = ("DOVETAIL_HOME", "DOVETAIL_CA_FILE", "DOVETAIL_FEED_ROOT")


@contextmanager
def supervised_worker() -> Iterator[None]:
    stopping = threading.Event()
    thread = threading.Thread(target=_supervise, args=[stopping], name="supervisor", daemon=True)
    thread.start()
    try:
        yield
    finally:
        stopping.set()
        thread.join()


def _supervise(stopping: threading.Event) -> None:
    pause = 0.5
    while not stopping.is_set():
        started = time.monotonic()
        try:
            status = _run_worker(stopping)
        except OSError as error:
            logger.error("Cannot start the worker: %s. Trying again.", error)
        else:
            if not stopping.is_set():
                logger.warning("The worker stopped with status %s. Starting another.", status)
        was_healthy = time.monotonic() - started > LONGEST_PAUSE
        pause = 1 if was_healthy else min(pause * 2, LONGEST_PAUSE)
        stopping.wait(pause)


def _run_worker(stopping: threading.Event) -> int:
    # In a session of its own it misses the terminal's Ctrl-C, and its pool can be ended with it.
    with subprocess.Popen(
        [sys.executable, "-m", "config", "worker", "--supervised"],
        cwd=settings.BASE_DIR,
        env=os.environ | {name: str(getattr(settings, name)) for name in PATHS},
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        start_new_session=True,
    ) as worker:
        while worker.poll() is None and not stopping.wait(0.2):
            pass
        # No waiting for the job in hand: its open chunk rolls back, and it resumes next time.
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(worker.pid, signal.SIGKILL)
    return worker.returncode
