"""Sparing a collection's file the reading of records that have come before, byte for byte."""

from collections.abc import Sequence

import orjson
from django.utils import timezone

from core.db import bulk
from imports.collection_hooks import collections
from imports.intake.unpacking import Item
from imports.models import Batch, StagedRecord
from records.formats.results import Familiar
from records.reading import Entry
from records.record import digest


class MembersChanged(Exception):
    """Another batch has changed the collection, so the chunk must be read after all."""


class Recall:
    """The same bytes give the same record only under the same template and encoding."""

    def __init__(self, batch: Batch) -> None:
        self._batch = batch
        wanted = bool(batch.collection) and not batch.deletes
        self._members = collections().sources(batch) if wanted else {}
        how = orjson.dumps([batch.template_dump, batch.encoding], option=orjson.OPT_SORT_KEYS)
        if b"__CURRENTDATE__" in how:
            how += timezone.localdate(batch.created_at).isoformat().encode()
        self.familiar = Familiar(digest(how), self._members) if wanted else None

    def split(self, chunk: Sequence[Item]) -> tuple[list[tuple[int, int]], list[Item]]:
        """The position and member of each record that was not read, and the other items."""
        recalled, others = [], []
        for item in chunk:
            if isinstance(item, Entry) and item.source in self._members:
                recalled.append((item.position, self._members[item.source]))
            else:
                others.append(item)
        return recalled, others

    def store(self, recalled: Sequence[tuple[int, int]], others: Sequence[Item]) -> None:
        """Call it once the others' rows are stored."""
        if recalled and collections().recall(self._batch, recalled) != len(recalled):
            raise MembersChanged
        read = [item for item in others if isinstance(item, Entry) and item.source]
        if read:
            places = self._batch.records.filter(
                position__range=(read[0].position, read[-1].position)
            )
            ids = dict(places.values_list("position", "id"))
            bulk.update(StagedRecord, ("source",), [(e.source, ids[e.position]) for e in read])
