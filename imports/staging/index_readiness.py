"""Keeping index rebuilds out of requests. Only jobs and commands may wait for one."""

from catalog import tasks
from catalog.indexing import reindexing
from imports.refusal import Refusal
from records.messages import Message


def require_built_indexes() -> None:
    """Refuse while a rebuild is pending, and see that a worker has it.

    Call this outside a transaction: one that the refusal rolls back sends no message.
    """
    if reindexing.pending():
        tasks.enqueue()
        raise Refusal(
            Message("An index is being rebuilt, so nothing can be matched yet. Try again shortly.")
        )
