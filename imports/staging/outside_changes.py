"""What others have done to the catalogue since a batch was matched, and which rows it bears on."""

from collections.abc import Sequence
from itertools import chain, islice

from django.db.models import Max, QuerySet

from catalog.indexing.keys import Entry
from catalog.models import CatalogRecord, RecordVersion
from imports.models import Batch, StagedRecord
from imports.sources.interface import source_of
from matching.engine import Engine
from records.record import Record

AT_ONCE = 500
# Drawing the keys of more changes than this costs more, in time and memory, than it spares.
MOST = 20_000


def changed_since(batch: Batch, clock: int) -> int:
    """The catalogue's clock at the last change that others made, or 0 if there was none."""
    return int(_by_others(batch, clock).aggregate(latest=Max("id"))["latest"] or 0)


def _by_others(batch: Batch, clock: int) -> QuerySet[RecordVersion]:
    return RecordVersion.objects.filter(id__gt=clock).exclude(batch_id=batch.pk)


class OutsideChanges:
    """A verdict rests on who holds the keys that were asked for, and on those records' texts.

    So it stands unless a changed record has one of those keys, or had one at any time since.
    """

    def __init__(self, batch: Batch) -> None:
        self._batch = batch
        self._ids: set[int] = set()
        self._keys: set[Entry] = set()
        self._indexes: object = None
        self._count = 0
        self._everything = batch.rule.checks_only or not source_of(batch).only_rule_finds

    def take_in(self, engine: Engine, after: int, until: int) -> None:
        """Note the changes between two readings of the catalogue's clock."""
        versions = _by_others(self._batch, after).filter(id__lte=until)
        self._count += versions.count()
        redefined = self._indexes not in (None, engine.consulted.fingerprint)
        self._indexes = engine.consulted.fingerprint
        self._everything |= redefined or self._count > min(MOST, 2 * self._batch.total + AT_ONCE)
        if self._everything:
            return
        self._ids.update(versions.values_list("record_id", flat=True))
        before = versions.exclude(before=None).values_list("before", flat=True)
        now = CatalogRecord.objects.filter(pk__in=versions.values("record_id"))
        texts = chain(
            before.iterator(AT_ONCE), now.values_list("data", flat=True).iterator(AT_ONCE)
        )
        while records := [Record.unpack(data or b"") for data in islice(texts, AT_ONCE)]:
            self._keys.update(*engine.consulted.entries(records))

    def bearing_on(self, engine: Engine, rows: Sequence[StagedRecord]) -> list[StagedRecord]:
        if self._everything:
            return list(rows)
        asked = engine.keys_asked([row.record for row in rows])
        return [
            row
            for row, keys in zip(rows, asked, strict=True)
            if row.deleted or row.target_id in self._ids or not self._keys.isdisjoint(keys)
        ]
