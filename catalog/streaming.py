"""Walking through the catalogue in bounded memory."""

from array import array
from collections.abc import Iterator
from contextlib import contextmanager

from django.db import connection
from django.db.models import QuerySet

from catalog.models import CatalogRecord
from records.record import Record

CHUNK = 1000


@contextmanager
def snapshot() -> Iterator[None]:
    """Read one moment of the database without keeping writers out, as `atomic` would on SQLite."""
    if connection.in_atomic_block:
        yield
        return
    sqlite = connection.vendor == "sqlite"
    with connection.cursor() as cursor:
        cursor.execute("BEGIN DEFERRED" if sqlite else "BEGIN ISOLATION LEVEL REPEATABLE READ")
    try:
        yield
    finally:
        with connection.cursor() as cursor:
            cursor.execute("ROLLBACK")


def chunks(records: QuerySet[CatalogRecord]) -> Iterator[list[tuple[int, Record]]]:
    """The records with their numbers, in number order, with no cursor left open in between."""
    # The numbers are fetched once, because a search is too costly to repeat for every chunk.
    ids = array("q", records.order_by("id").values_list("id", flat=True).iterator())
    for start in range(0, len(ids), CHUNK):
        rows = CatalogRecord.objects.filter(pk__in=ids[start : start + CHUNK].tolist()).order_by(
            "id"
        )
        yield [(n, Record.unpack(data)) for n, data in rows.values_list("id", "data")]


def stream(records: QuerySet[CatalogRecord]) -> Iterator[tuple[int, Record]]:
    for chunk in chunks(records):
        yield from chunk
