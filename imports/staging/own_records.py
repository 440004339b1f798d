"""The library system's numbers in a chunk of staged records, and in their targets."""

from collections.abc import Sequence

from catalog.models import LibrarySystem, SystemRecord
from catalog.system.models import UNKNOWN
from catalog.writer import Change, Known
from imports.library_system import follower
from imports.models import Batch, StagedRecord
from records.merging.policies.library_system import Reconciled
from records.record import Record, RecordType
from records.system.record_numbers import without_koha_number


class SystemNumbers:
    def __init__(self, batch: Batch, staged: Sequence[StagedRecord]) -> None:
        self._batch, self._system = batch, LibrarySystem.current()
        target_ids = {row.target_id for row in staged if row.target_id}
        targets = SystemRecord.objects.filter(pk__in=target_ids)
        self._of_target = dict(targets.numbered().values_list("id", "number"))
        self._confirmed = dict(targets.values_list("id", "confirmed")) if batch.from_system else {}
        self._holders: dict[tuple[str, str | None], int] = {}
        self._reconciled: dict[tuple[int, int], Reconciled] = {}
        if batch.own_records:
            numbers = {self.given(row) for row in staged}
            named = SystemRecord.objects.filter(
                record_type__in=list(RecordType), number__in=numbers
            )
            rows = named.values_list("record_type", "number", "id")
            self._holders = {(kind, number): record_id for kind, number, record_id in rows}
            aiming = {(row.target_id, row.position): row for row in staged if row.target_id}
            aiming = {place: row for place, row in aiming.items() if self.follows(row)}
            pairs = [(target_id, row.record) for (target_id, _at), row in aiming.items()]
            self._reconciled = dict(zip(aiming, follower().reconcile(pairs), strict=True))

    def given(self, row: StagedRecord) -> str:
        """The number in the record, if the batch's numbers are our system's."""
        return self._system.number_in(row.record) if self._batch.own_records else ""

    def follows(self, row: StagedRecord) -> bool:
        """Whether the record is the system's own version. Once edited here, it no longer is."""
        return self._batch.from_system and not row.edited_at and bool(self.given(row))

    def holder(self, row: StagedRecord) -> int | None:
        """The catalogue record that has this record's number."""
        return self._holders.get((row.record.record_type, self.given(row)))

    def is_other_record(self, row: StagedRecord) -> bool:
        """Whether the system itself tells the record from its target."""
        if not self.follows(row):
            return False
        number = self.given(row)
        other = self.holder(row) not in (None, row.target_id)
        return other or self._of_target.get(row.target_id or 0, number) != number

    def reconciled(self, row: StagedRecord) -> Reconciled | None:
        return self._reconciled.get((row.target_id or 0, row.position))

    def incoming(self, row: StagedRecord) -> Record:
        """Somebody else's number would aim at an unrelated record in our system."""
        if self._batch.own_records:
            return row.record
        record, numbering = without_koha_number(row.record), self._system.numbering_of(row.record)
        return numbering.without_foreign(record) if numbering else record

    def safe(self, row: StagedRecord, existing: Record | None, result: Record) -> Record:
        """The result with its target's number, whatever the overlay set or a reviewer would do."""
        numbering = self._system.numbering_of(result)
        if numbering and existing and row.target_id in self._of_target:
            ours = (
                result
                if self.follows(row) and self.given(row) == numbering.read(result)
                else existing
            )
            return numbering.renumbered(result, numbering.fields(ours))
        if numbering and not existing and self.holder(row):
            return numbering.renumbered(result, [])
        return result

    def changes(self, row: StagedRecord, result: Record | None) -> list[Change]:
        """What to write for the row, whose `record_id` is that of its target or None."""
        number, place = self.given(row), (row.record_id, row.position)
        if not number or result is None or (self.holder(row) and not row.record_id):
            return [Change(result, *place)]
        if not row.record_id:
            # It has no id yet.
            self._holders[row.record.record_type, number] = -1
            exact = self.follows(row) and result == row.record
            return [Change(result, *place, Known(result.digest if exact else UNKNOWN, number))]
        if not self.follows(row):
            return [Change(result, *place)]
        self._holders[row.record.record_type, number] = row.record_id
        self._of_target[row.record_id] = number
        known = Known(row.record.digest, number)
        # The system's version goes into the history, where the next comparison finds it.
        shown = self._confirmed.get(row.record_id) == known.digest
        return [
            Change(each, *place, known) for each in ([result] if shown else [row.record, result])
        ]
