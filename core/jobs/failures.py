"""What to tell a person about a job that broke off: the place, the cause and the remedy."""

from __future__ import annotations

from django.db import Error, InterfaceError, OperationalError, connection

from records.messages import Message, explained

# PostgreSQL's classes of error for a broken connection and for a server that ended it.
_DISCONNECTED = ("08", "57P")


def lost_connection(error: Error) -> bool:
    if connection.vendor != "postgresql":
        return False
    # Only an answer from the server has a code.
    code = getattr(error.__cause__, "sqlstate", None)
    if code is None:
        return isinstance(error, InterfaceError | OperationalError)
    return bool(code.startswith(_DISCONNECTED))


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
