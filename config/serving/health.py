"""Whether the database, the broker and a worker are up.

A worker's heartbeat is kept beside the job queue: there it never waits for the database's write
lock, and a worker that cannot reach the queue does not count as alive.
"""

import logging
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import Any

from django.conf import settings
from django.contrib.auth.models import Group
from django.db import Error as DatabaseError

from config.environment import redis

logger = logging.getLogger(__name__)

BEAT_EVERY = 3  # seconds
SILENT_AFTER = 15
BROKER_TIMEOUT = 1
HEARTBEAT_KEY = "dovetail:heartbeat"


class State(StrEnum):
    OK = "ok"
    UNREACHABLE = "unreachable"
    SILENT = "silent"
    UNKNOWN = "unknown"


@dataclass(frozen=True, slots=True)
class Health:
    database: State
    broker: State
    worker: State

    @property
    def ok(self) -> bool:
        return self.database is self.broker is self.worker is State.OK


def check() -> Health:
    try:
        broker, worker = State.OK, State.OK if _heard_lately() else State.SILENT
    except OSError as error:
        logger.error("The health check cannot use the job queue: %s", error)
        broker, worker = State.UNREACHABLE, State.UNKNOWN
    return Health(_database(), broker, worker)


def beat() -> None:
    if settings.REDIS_URL:
        with _redis() as client:
            client.set(HEARTBEAT_KEY, "", ex=SILENT_AFTER)
    else:
        _heartbeat_file().touch()


def start_heartbeat(**kwargs: Any) -> None:
    """Beat in a thread of its own, so that a worker that is busy is still heard."""

    def keep_beating() -> None:
        while True:
            try:
                beat()
            except OSError as error:  # Celery reports the same outage, and /healthz shows it
                logger.info("Cannot record the worker's heartbeat: %s", error)
            time.sleep(BEAT_EVERY)

    threading.Thread(target=keep_beating, name="heartbeat", daemon=True).start()


def _database() -> State:
    try:
        Group.objects.exists()
    except DatabaseError as error:
        logger.error("The health check cannot read the database: %s", error)
        return State.UNREACHABLE
    return State.OK


def _heard_lately() -> bool:
    if settings.REDIS_URL:
        with _redis() as client:
            return bool(client.exists(HEARTBEAT_KEY))
    path = _heartbeat_file()
    tempfile.TemporaryFile(dir=path.parent).close()  # a job could be queued
    return path.exists() and time.time() - path.stat().st_mtime < SILENT_AFTER


def _heartbeat_file() -> Path:
    folder = Path(settings.DOVETAIL_HOME, "queue")
    folder.mkdir(exist_ok=True)
    return folder / "heartbeat"


@contextmanager
def _redis() -> Iterator[Any]:
    """A client made as Celery makes its own, but which gives up at once, with an OSError."""
    from kombu import Connection
    from kombu.exceptions import KombuError
    from redis import RedisError

    given = redis.broker(settings.REDIS_URL, settings.DOVETAIL_CA_FILE)
    options = given.options | {
        "socket_timeout": BROKER_TIMEOUT,
        "socket_connect_timeout": BROKER_TIMEOUT,
        "retry_on_timeout": False,
        "max_retries": 0,
    }
    try:
        with Connection(given.url, ssl=given.tls or False, transport_options=options) as connection:
            channel: Any = connection.default_channel
            yield channel.client
    except (KombuError, RedisError) as error:
        raise ConnectionError(error) from error
