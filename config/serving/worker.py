"""The Celery worker, and the watch that it keeps for abandoned jobs and index rebuilds."""

import logging
import os
import signal
import sys
import threading
import time
import warnings
from typing import Any

from celery import signals
from django.conf import settings
from django.db import connections
from django.utils.module_loading import import_string

from config.celery import app
from config.serving import beat, health

logger = logging.getLogger(__name__)

JOBS_AT_ONCE = 2
RESUME_EVERY = min(5, settings.DOVETAIL_JOB_PATIENCE / 3)  # seconds

# Held while the watch has a database connection, which a forked process must not inherit.
_watching = threading.Lock()


def run() -> int:
    """Work until stopped, and return the exit status."""
    os.environ["CELERY_SKIP_CHECKS"] = "1"
    # Containers often run as root, and Celery's advice names an option that `worker` lacks.
    warnings.filterwarnings("ignore", "You're running the worker with superuser privileges")
    connections.close_all()
    os.register_at_fork(
        before=_watching.acquire,
        after_in_parent=_watching.release,
        after_in_child=_watching.release,
    )
    signals.setup_logging.connect(_keep_djangos_logging)
    signals.worker_ready.connect(_start_watch)
    signals.worker_ready.connect(health.start_heartbeat)
    signals.worker_ready.connect(beat.start)
    worker = app.Worker(
        concurrency=JOBS_AT_ONCE,
        pool_cls="prefork",
        quiet=True,
        redirect_stdouts=False,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    )
    worker.start()
    return int(worker.exitcode or 0)


def end_with_parent() -> None:
    """Stop when standard input closes, which it does however the parent holding it ends."""

    def wait() -> None:
        os.read(sys.stdin.fileno(), 1)
        if os.getpgrp() == os.getpid():
            os.killpg(0, signal.SIGKILL)
        os.kill(os.getpid(), signal.SIGTERM)

    threading.Thread(target=wait, name="parent", daemon=True).start()


def resume_jobs() -> None:
    """One round of the watch. A failure, such as the database restarting, must not end it."""
    with _watching:
        try:
            import_string("core.jobs.runner.resume_abandoned")()
            import_string("catalog.tasks.resume_stalled")()
            import_string("core.jobs.runner.delete_expired")()
        except Exception:
            logger.exception("Cannot look for unfinished jobs; trying again shortly.")
        finally:
            connections.close_all()


def _start_watch(**kwargs: Any) -> None:
    def watch() -> None:
        while True:
            resume_jobs()
            time.sleep(RESUME_EVERY)

    threading.Thread(target=watch, name="resume", daemon=True).start()


def _keep_djangos_logging(**kwargs: Any) -> None:
    """Celery leaves logging alone when its signal has a receiver."""
