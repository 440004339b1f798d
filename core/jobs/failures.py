"""What to tell a person about a job that broke off: the place, the cause and the remedy."""

import logging
from typing import Any

from django.db import (
    DataError,
    Error,
    IntegrityError,
    InterfaceError,
    OperationalError,
    connection,
)

from core.jobs.kinds import handler_for
from core.jobs.lease import Lease
from records.messages import Message, explained

logger = logging.getLogger(__name__)

# PostgreSQL's classes of error for a broken connection and for a server that ended it.
_DISCONNECTED = ("08", "57P")
# Those for a value past a limit and for a trigger's refusal.
_OF_ONE_ROW = ("54", "P0")


def lost_connection(error: Error) -> bool:
    if connection.vendor != "postgresql":
        return False
    # Only an answer from the server has a code.
    code = getattr(error.__cause__, "sqlstate", None)
    if code is None:
        return isinstance(error, InterfaceError | OperationalError)
    return bool(code.startswith(_DISCONNECTED))


def place(lease: Lease[Any], error: Exception) -> str:
    handler = handler_for(lease.job.kind)
    if _may_lie_in_the_data(error):
        try:
            with lease.kept_alive():
                if culprit := handler.culprit(lease, type(error)):
                    return culprit
        except Exception as other:
            logger.warning("%s: cannot find the record that failed: %r", lease.job, other)
    return handler.place(lease)


def _may_lie_in_the_data(error: Exception) -> bool:
    """A full disk is not the fault of the record that found it full."""
    if isinstance(error, Error):
        code = getattr(error.__cause__, "sqlstate", None) or ""
        return isinstance(error, DataError | IntegrityError) or code.startswith(_OF_ONE_ROW)
    return not isinstance(error, OSError | MemoryError)


def refused(error: Error, place: str) -> str:
    message = Message(
        "The database refused a change: %(cause)s. Finished work is kept. "
        "Check the database and its free disk space, then try again.",
        cause=_line(error),
    )
    return _placed(place, message)


def unforeseen(error: Exception, place: str) -> str:
    message = Message(
        "Dovetail met an unexpected error (%(cause)s). Finished work is kept. "
        "If trying again does not help, report it with the server's log.",
        cause=f"{type(error).__name__}: {_line(error)}",
    )
    return _placed(place, message)


def _line(error: Exception) -> str:
    return str(error).strip().partition("\n")[0].rstrip(".")


def _placed(place: str, message: str) -> str:
    return explained(place, message) if place else message
