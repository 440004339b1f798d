"""Merging new words into PostgreSQL's GIN index while a job goes on with its next chunk.

New words first go to a list, which searches also read. Left to itself PostgreSQL merges that list
inside whichever write fills it, with our lock held. That stays on, so nothing depends on this.
Dropping the index for a load and building it afterwards takes longer than keeping it up.
"""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from django.db import Error as DatabaseError
from django.db import connection, transaction

INDEX = "catalog_words_lexemes"
# Records, whose words take 7 kB each in the list. Small merges cost more for each record.
MERGE_AFTER = 1800

logger = logging.getLogger(__name__)


class _Merger:
    def __init__(self) -> None:
        self.unmerged = 0
        self.thread: threading.Thread | None = None

    def start_if_due(self) -> None:
        if self.unmerged >= MERGE_AFTER and not (self.thread and self.thread.is_alive()):
            self.unmerged = 0
            self.thread = threading.Thread(target=_merge, daemon=True)
            self.thread.start()


_current: ContextVar[_Merger | None] = ContextVar("merger", default=None)


@contextmanager
def merged_alongside() -> Iterator[None]:
    """It leaves no thread behind, so that the next job can fork."""
    merger = _Merger()
    token = _current.set(merger)
    try:
        yield
    finally:
        _current.reset(token)
        if merger.thread:
            merger.thread.join()


def expect(records: int) -> None:
    """This transaction is about to write the words of so many records."""
    merger = _current.get()
    # With the defaults of 4 MB, GIN merges in many small passes.
    with connection.cursor() as cursor:
        cursor.execute(
            "SET LOCAL work_mem = '64MB'; SET LOCAL gin_pending_list_limit = %s",
            ["48MB" if merger else "16MB"],
        )
    if merger:
        merger.unmerged += records
        transaction.on_commit(merger.start_if_due)


def _merge() -> None:
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT gin_clean_pending_list(%s)", [INDEX])
    except DatabaseError as error:
        logger.info("New words were left for PostgreSQL to merge: %s", error)
    finally:
        connection.close()
