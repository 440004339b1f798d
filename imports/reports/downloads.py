"""The records of a file that did not reach the catalogue."""

from collections.abc import Callable, Iterator

from core.registry import Registry
from imports.intake import uploads
from imports.models import Batch, Status
from imports.sources.interface import source_of
from records.reading import Entry
from records.record import Record

RESULTS: Registry[Callable[[Batch, str], Iterator[Record]]] = Registry()
"""Given a batch and a person, what of the batch's work the library system lacks."""


def not_imported(batch: Batch) -> Iterator[Record]:
    """The readable records that were skipped or still wait, from the file and so unmodified."""
    left = batch.records.filter(status__in=["", Status.IGNORED])
    positions = set(left.values_list("position", flat=True))
    with uploads.reopen(batch) as stream:
        for item in source_of(batch).read(stream):
            if isinstance(item, Entry) and item.position in positions:
                yield item.record


def damaged(batch: Batch) -> Iterator[bytes]:
    """The bytes of the records that could not be read, exactly as they came."""
    rows = batch.records.exclude(problem="").order_by("position")
    for data in rows.values_list("data", flat=True).iterator(100):
        yield bytes(data)
