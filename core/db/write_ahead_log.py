"""Copying SQLite's write-ahead log into the database while a job goes on with its next chunk.

Left to itself SQLite does that inside a commit, or when the connection closes, and the job waits
for the disk. Its own copying stays on, so the log is bounded even if this falls behind.
"""

import sqlite3
import threading
from contextlib import closing, suppress

from django.db import connection


class LogCopier:
    def __init__(self) -> None:
        self._thread: threading.Thread | None = None

    def start(self) -> None:
        """Call it after a commit. It does nothing while the last copying goes on."""
        if connection.vendor != "sqlite" or connection.is_in_memory_db():  # type: ignore[attr-defined]
            return
        if not (self._thread and self._thread.is_alive()):
            path = connection.settings_dict["NAME"]
            self._thread = threading.Thread(target=_copy, args=[path], daemon=True)
            self._thread.start()

    def wait(self) -> None:
        """Leave no thread behind, so that the next job can fork."""
        if self._thread:
            self._thread.join()


def _copy(path: str) -> None:
    # Whatever goes wrong here, the job's own connection meets it too and reports it.
    with suppress(sqlite3.Error), closing(sqlite3.connect(path, timeout=0)) as own:
        own.execute("PRAGMA wal_checkpoint(PASSIVE)")
