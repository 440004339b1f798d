"""What to tell a person about a job that broke off: the place, the cause and the remedy."""

from __future__ import annotations

from django.db import Error, InterfaceError, OperationalError, connection
from django.utils.translation import gettext as _

from catalog.writer import storable
from imports import committing, loading, reverting, staging
from imports.lease import Lease
from imports.models import Job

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


def refused(lease: Lease, error: Error) -> str:
    message = _(
        "The database refused a change: %(cause)s. Finished work is kept. "
        "Check the database and its free disk space, then try again."
    )
    return _placed(lease, message % {"cause": _line(error)})


def unforeseen(lease: Lease, error: Exception) -> str:
    message = _(
        "Dovetail met an unexpected error (%(cause)s). Finished work is kept. "
        "If trying again does not help, report it with the server's log."
    )
    return _placed(lease, message % {"cause": f"{type(error).__name__}: {_line(error)}"})


def _line(error: Exception) -> str:
    return storable(str(error).strip().partition("\n")[0]).rstrip(".")


def _placed(lease: Lease, message: str) -> str:
    span = _in_hand(lease)
    if span is None or span[0] > span[1]:
        return message
    place = _("Records %(first)d to %(last)d") % {"first": span[0], "last": span[1]}
    return f"{place}: {message}"


def _in_hand(lease: Lease) -> tuple[int, int] | None:
    """The positions in the file between which the trouble lies."""
    # The lease's own copy may have run ahead in the transaction that was rolled back.
    job = Job.objects.select_related("batch").get(pk=lease.job.pk)
    first, total = job.cursor + 1, job.batch.total
    match job.kind, job.phase:
        case Job.Kind.LOAD, Job.Phase.READING:
            return first, job.cursor + (1 + loading.AHEAD) * loading.CHUNK
        case Job.Kind.STAGE, Job.Phase.READING:
            return first, job.cursor + staging.CHUNK
        case Job.Kind.STAGE, Job.Phase.KEYING:
            return first, min(job.cursor + staging.CHUNK, total)
        case Job.Kind.STAGE, Job.Phase.MATCHING if lease.in_hand:
            return lease.in_hand[0], min(lease.in_hand[1], total)
        case Job.Kind.COMMIT, Job.Phase.WRITING:
            return first, min(job.cursor + committing.CHUNK, total)
        case Job.Kind.REVERT, Job.Phase.WRITING:
            due = job.batch.changes.filter(id__lt=job.cursor).order_by("-id")[: reverting.CHUNK]
            positions = [each for each in due.values_list("position", flat=True) if each]
            return (min(positions), max(positions)) if positions else None
    return None
