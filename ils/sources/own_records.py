"""A staged file whose record and item numbers are our library system's."""

from collections.abc import Mapping, Sequence

from catalog.models import LibrarySystem, SystemRecord
from catalog.system.models import UNKNOWN
from catalog.writer import Change, Known
from ils.refresh.arrival import Arrival
from ils.refresh.identifying import evidence_for
from ils.refresh.reconciling import Reconciler
from ils.sources.exports import SystemSource
from imports.models import Action, Batch, Reason, StagedRecord
from imports.models.choices import WITHDRAWALS
from imports.sources.files import VendorFile
from imports.staging.planning import Choices, Plan, Planner
from matching.engine.evidence import Evidence
from records.merging.policies.library_system import Reconciled
from records.record import Record, RecordType


class NumberedFile(SystemSource, VendorFile):
    """Its records carry the system's numbers, but are not as the system has them."""

    name = "numbered"

    def planner(self, rows: Sequence[StagedRecord]) -> Planner:
        return super().planner(rows) if self.batch.brief else NumberedPlanner(self.batch, rows)


class SystemFile(NumberedFile):
    """The system's own records. They are what their numbers say, whatever the rule finds."""

    name = "system"
    only_rule_finds = False

    def withdraws(self, row: StagedRecord) -> bool:
        return super().withdraws(row) and not LibrarySystem.current().number_in(row.record)

    def identify(self, rows: Sequence[StagedRecord]) -> dict[int, Evidence]:
        system = LibrarySystem.current()
        arrivals = {row.position: Arrival.of(row.record, system) for row in rows}
        numbered = {position: each for position, each in arrivals.items() if each.number}
        return dict(zip(numbered, evidence_for(list(numbered.values()), system), strict=True))

    def planner(self, rows: Sequence[StagedRecord]) -> Planner:
        return SystemPlanner(self.batch, rows)


class NumberedPlanner(Planner):
    """An added record keeps its number, unless a record here has it."""

    trusts_numbers = True

    def __init__(self, batch: Batch, staged: Sequence[StagedRecord]) -> None:
        super().__init__(batch, staged)
        numbers = set(map(self._given, staged))
        named = SystemRecord.objects.filter(record_type__in=list(RecordType), number__in=numbers)
        rows = named.values_list("record_type", "number", "id")
        self._holders = {(kind, number): record_id for kind, number, record_id in rows}

    def _given(self, row: StagedRecord) -> str:
        return self.system.number_in(row.record)

    def _holder(self, row: StagedRecord) -> int | None:
        """The catalogue record that has this record's number."""
        return self._holders.get((row.record.record_type, self._given(row)))

    def objection(self, row: StagedRecord, plan: Plan | None) -> Reason | None:
        # The holder is an earlier record of the file, or one that we have removed.
        taken = row.action is Action.ADD and self._holder(row)
        return Reason.NUMBER_TAKEN if taken else super().objection(row, plan)

    def numbered(self, row: StagedRecord, existing: Record | None, result: Record) -> Record:
        numbering = self.system.numbering_of(result)
        if numbering and not existing and self._holder(row):
            return numbering.renumbered(result, [])
        return super().numbered(row, existing, result)

    def changes(self, row: StagedRecord, plan: Plan) -> list[Change]:
        number = self._given(row)
        if plan.existing or not number or self._holder(row):
            return super().changes(row, plan)
        # It has no id yet.
        self._holders[row.record.record_type, number] = -1
        digest = plan.result.digest if self._is_the_systems(row, plan) else UNKNOWN
        return [Change(plan.result, None, row.position, Known(digest, number))]

    def _is_the_systems(self, row: StagedRecord, plan: Plan) -> bool:
        return False


class SystemPlanner(NumberedPlanner):
    """Follows the system's version of a record, and keeps any changes of ours that still wait."""

    def __init__(self, batch: Batch, staged: Sequence[StagedRecord]) -> None:
        super().__init__(batch, staged)
        self._links = SystemRecord.objects.in_bulk({row.target_id for row in staged} - {None})
        self._reconciler = Reconciler(list(self._links.values()), self.system)

    def _follows(self, row: StagedRecord) -> bool:
        """Whether the record is the system's own version. Once edited here, it no longer is."""
        return not row.edited_at and bool(self._given(row))

    def _is_the_systems(self, row: StagedRecord, plan: Plan) -> bool:
        return self._follows(row) and plan.result == row.record

    def obstacle(self, row: StagedRecord, action: Action | None = None) -> Reason | None:
        if self._follows(row) and self.target(row) and action not in WITHDRAWALS:
            number = self._given(row)
            other = self._holder(row) not in (None, row.target_id)
            if other or self.target_numbers.get(row.target_id or 0, number) != number:
                return Reason.OTHER_NUMBER
        return super().obstacle(row, action)

    def plan(self, row: StagedRecord, action: Action, choices: Choices | None = None) -> Plan:
        if self._follows(row) and action is Action.ADD and not self._holder(row):
            return Plan(None, self.finished(row, None, row.record, choices))
        if not (self._follows(row) and action is Action.REPLACE and (target := self.target(row))):
            return super().plan(row, action, choices)
        link, arrival = self._links.get(row.target_id), Arrival.of(row.record, self.system)
        found = self._reconciler.reconcile(link, row.record, arrival) if link else None
        found = found or Reconciled(row.record)
        result = self.finished(row, target.record, found.record or row.record, choices)
        objection = Reason.BOTH_CHANGED if found.disputed else None
        return Plan(target.record, result, objection=objection, poorer=())

    def numbered(self, row: StagedRecord, existing: Record | None, result: Record) -> Record:
        its_own = self._follows(row) and self._given(row) == self.system.number_in(result)
        return result if existing and its_own else super().numbered(row, existing, result)

    def changes(self, row: StagedRecord, plan: Plan) -> list[Change]:
        if not (row.record_id and self._follows(row)) or plan.removes:
            return super().changes(row, plan)
        number, link = self._given(row), self._links.get(row.record_id)
        self._holders[row.record.record_type, number] = row.record_id
        self.target_numbers[row.record_id] = number
        known = Known(row.record.digest, number)
        # The system's version goes into the history, where the next comparison finds it.
        shown = link and link.confirmed == known.digest
        steps = [plan.result] if shown else [row.record, plan.result]
        return [Change(each, row.record_id, row.position, known) for each in steps]

    def imported(self, staged: Sequence[StagedRecord], plans: Mapping[int, Plan]) -> None:
        """The system's records count on no change of ours."""
