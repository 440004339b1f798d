"""A batch as a pool, so that the rule can compare the file with itself."""

from collections.abc import Collection, Iterator, Mapping, Sequence

from catalog.indexing.keys import Entry, Keys, KeyTable, packed
from imports.models import StagedKey, StagedRecord
from matching.engine import Engine
from matching.engine.pools import Held
from records.record import Record, RecordType
from records.withdrawals import is_withdrawal

CHUNK = 1000
# No real index has this id. Under it each record is filed by its digest, to find exact copies.
_WHOLE_RECORD = 0


class File:
    def __init__(self, batch_id: int) -> None:
        self.batch_id = batch_id

    @property
    def keys(self) -> Keys:
        return self.table

    @property
    def table(self) -> KeyTable:
        return KeyTable(StagedKey._meta.db_table, {"batch_id": self.batch_id})

    def fetch(self, ids: Collection[int]) -> list[Held]:
        rows = StagedRecord.objects.filter(batch_id=self.batch_id, position__in=ids)
        return [
            Held(*row) for row in rows.values_list("position", "control_number", "digest", "data")
        ]

    def scan(self, record_type: RecordType | None = None) -> Iterator[tuple[int, Record]]:
        readable = StagedRecord.objects.filter(batch_id=self.batch_id, problem="")
        ordered = readable.order_by("position").values_list("position", "data")
        last = 0
        while rows := list(ordered.filter(position__gt=last)[:CHUNK]):
            for position, data in rows:
                record = Record.unpack(data)
                if record_type in (None, record.record_type):
                    yield position, record
            last = rows[-1][0]

    def packed_keys(self, engine: Engine, records: Mapping[int, Record]) -> str:
        """The keys under which later records will find these, ready for `table.add`."""
        return packed(filed_under(engine, records))

    def originals(self, staged: Sequence[StagedRecord]) -> list[int | None]:
        """For each record, the position of an earlier exact copy."""
        first = self.keys.holders({_whole(row.digest) for row in staged}, 1, newest_first=False)
        found = [first.get(_whole(row.digest), [row.position])[0] for row in staged]
        return [at if at < row.position else None for at, row in zip(found, staged, strict=True)]


def filed_under(engine: Engine, records: Mapping[int, Record]) -> Iterator[tuple[int, set[Entry]]]:
    """Each position, with the keys of the record there."""
    found = engine.entries(list(records.values()))
    for (position, record), entries in zip(records.items(), found, strict=True):
        # A title that is withdrawn and then sent anew does not repeat its withdrawal.
        yield position, {*(() if is_withdrawal(record) else entries), _whole(record.digest)}


def _whole(record_digest: int) -> Entry:
    return (_WHOLE_RECORD, str(record_digest))
