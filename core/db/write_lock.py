"""Letting others write between a long job's transactions, on SQLite.

SQLite does not queue writers: they sleep and try again, and a job that begins its next transaction
at once would keep them out to its end. So every writer holds a shared lock on a file while it
waits, and a job gives way, briefly, as long as anybody does.
"""

import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from django.core.files import locks
from django.db import connection as current
from django.db.backends.base.base import BaseDatabaseWrapper

# Longer than SQLite's longest sleep between tries.
LONGEST_WAIT = 0.3
_WRITES = ("BEGIN IMMEDIATE", "INSERT", "UPDATE", "DELETE")


def install(connection: BaseDatabaseWrapper, **_signal: Any) -> None:
    if _path(connection) and _announce not in connection.execute_wrappers:
        connection.execute_wrappers.insert(0, _announce)


def give_way() -> None:
    """Call it outside any transaction."""
    if not (path := _path(current)):
        return
    deadline = time.monotonic() + LONGEST_WAIT
    with path.open("a") as file:
        while not locks.lock(file, locks.LOCK_EX | locks.LOCK_NB) and time.monotonic() < deadline:
            time.sleep(0.005)


def _announce(execute: Callable[..., Any], sql: str, params: Any, many: bool, context: Any) -> Any:
    connection = context["connection"]
    path = None if connection.in_atomic_block or not sql.startswith(_WRITES) else _path(connection)
    if path is None:
        return execute(sql, params, many, context)
    with path.open("a") as file:
        locks.lock(file, locks.LOCK_SH)
        return execute(sql, params, many, context)


def _path(connection: Any) -> Path | None:
    if connection.vendor != "sqlite" or connection.is_in_memory_db():
        return None
    return Path(connection.settings_dict["NAME"]).with_suffix(".turnstile")
