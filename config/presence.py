"""Keeps a restore apart from running sites and workers: they share a lock that it needs alone.

The lock is a file on SQLite, and on PostgreSQL an advisory lock, which other computers see too.
Either goes with the process that holds it, however that ends.
"""

import logging
import socket
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, closing, contextmanager

from django.conf import settings
from django.core.files import locks
from django.core.management.base import CommandError
from django.db import DEFAULT_DB_ALIAS, Error, connection, connections
from django.db.backends.base.base import BaseDatabaseWrapper

logger = logging.getLogger(__name__)

RENEW_EVERY = min(5, settings.DOVETAIL_JOB_PATIENCE / 3)  # seconds
_KEY = int.from_bytes(b"dove")
_HOLDERS = """
SELECT DISTINCT application_name FROM pg_locks JOIN pg_stat_activity USING (pid)
WHERE locktype = 'advisory' AND classid = 0 AND objid = %s AND datname = current_database()
ORDER BY 1
"""
# Without these, a computer that lost its power would hold the lock for two hours.
_KEEP_ALIVE = (
    "SET tcp_keepalives_idle = 60; SET tcp_keepalives_interval = 10; SET tcp_keepalives_count = 6"
)


def running(role: str) -> AbstractContextManager[None]:
    refusal = "A backup is being restored. Start Dovetail when `dovetail restore` has finished."
    return _held(role, refusal, alone=False)


def restoring() -> AbstractContextManager[None]:
    refusal = (
        "Dovetail is running on this database{holders}. Nothing was changed. "
        "Stop the site, every worker and any other restore, then try again."
    )
    return _held("restore", refusal, alone=True)


def _held(role: str, refusal: str, *, alone: bool) -> AbstractContextManager[None]:
    if connection.vendor == "postgresql":
        return _in_database(role, refusal, alone)
    return _in_file(refusal, alone)


@contextmanager
def _in_file(refusal: str, alone: bool) -> Iterator[None]:
    with (settings.DOVETAIL_HOME / "running.lock").open("a+") as file:
        if not locks.lock(file, (locks.LOCK_EX if alone else locks.LOCK_SH) | locks.LOCK_NB):
            raise CommandError(refusal.format(holders=""))
        yield


@contextmanager
def _in_database(role: str, refusal: str, alone: bool) -> Iterator[None]:
    """On a connection of its own, since the usual ones are closed at every fork."""
    own = connections.create_connection(DEFAULT_DB_ALIAS)
    own.inc_thread_sharing()
    with closing(own):
        if not _take(own, role, alone):
            with own.cursor() as cursor:
                cursor.execute(_HOLDERS, [_KEY])
                names = "; ".join(name for (name,) in cursor.fetchall())
            raise CommandError(refusal.format(holders=names and f" ({names})"))
        stop = threading.Event()
        keeper = threading.Thread(target=_keep, args=[own, role, alone, stop], daemon=True)
        keeper.start()
        try:
            yield
        finally:
            stop.set()
            keeper.join()


def _take(own: BaseDatabaseWrapper, role: str, alone: bool) -> bool:
    with own.cursor() as cursor:
        cursor.execute(_KEEP_ALIVE)
        name = f"{role} on {socket.gethostname()}"
        cursor.execute("SELECT set_config('application_name', %s, false)", [name])
        cursor.execute(f"SELECT pg_try_advisory_lock{'' if alone else '_shared'}(%s)", [_KEY])
        return bool(cursor.fetchone()[0])


def _keep(own: BaseDatabaseWrapper, role: str, alone: bool, stop: threading.Event) -> None:
    """Take the lock again when the database has restarted or the connection has dropped."""
    held = True
    while not stop.wait(RENEW_EVERY):
        try:
            if not (held and own.is_usable()):
                held = False
                own.close()
                held = _take(own, role, alone)
        except Error as error:  # /healthz shows the same outage
            logger.info("Cannot show the database that Dovetail is running: %s", error)
