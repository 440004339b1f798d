"""Our side of what the library system has changed too. It has no file, and no rule.

A row is a difference: its record is ours as it would have been, and `base_digest` names the
catalogue's version at that time. It is applied to the record as that is when somebody looks.
"""

from collections.abc import Sequence

from django.utils.translation import gettext_lazy as _

from catalog.restoring import items_held_elsewhere
from catalog.system.models import ABSENT, SystemRecord
from catalog.system.versions import texts
from catalog.writer import Change
from ils.sources.exports import SystemSource
from imports.models import Action, Batch, Reason, StagedRecord
from imports.sources.interface import Words
from imports.staging.planning import Choices, Plan, Planner, Target
from matching.contradictions import is_another_publication
from matching.engine.evidence import Evidence, Verdict
from records.items.fields import item_number, items_of
from records.merging.policies.library_system import reconcile
from records.messages import Message
from records.record import SUBFIELD_MARK, Field, Record


class Conflicts(SystemSource):
    name, kind = "conflicts", Batch.Kind.CONFLICTS
    has_rule = False
    words = Words(
        existing=_("The library system's"),
        incoming=_("Our version"),
        accept=_("Use our version"),
        skip=_("Keep the system's"),
        keep_field=_("Keep it"),
        replaced=_("The library system's values that will be replaced"),
    )

    def withdraws(self, row: StagedRecord) -> bool:
        return row.deleted

    def identify(self, rows: Sequence[StagedRecord]) -> dict[int, Evidence]:
        def target(row: StagedRecord) -> tuple[Verdict, ...]:
            aim = row.proposed_target_id
            return (Verdict(aim, row.control_number, row.base_digest or 0, 0),) if aim else ()

        return {row.position: Evidence(matches=target(row)) for row in rows}

    def planner(self, rows: Sequence[StagedRecord]) -> Planner:
        return ConflictPlanner(self.batch, rows)

    def explain(self, row: StagedRecord) -> str:
        return row.get_reason_display()


class ConflictPlanner(Planner):
    def __init__(self, batch: Batch, staged: Sequence[StagedRecord]) -> None:
        super().__init__(batch, staged)
        self._texts = texts(
            (row.target_id, digest or 0)
            for row in staged
            if row.target_id
            for digest in (row.base_digest, row.target_digest)
        )

    def _applied(self, row: StagedRecord, record: Record) -> Record:
        """This version of the target with our side of the conflict."""
        base = self._texts.get((row.target_id or 0, row.base_digest or 0))
        if base in (None, record):
            return row.record
        numbering = self.system.numbering_of(record)
        found = reconcile(base, row.record, record, numbering, is_another=is_another_publication)
        return found.ours or found.record or record

    def offered(self, row: StagedRecord) -> Record:
        target = self.target(row)
        return self._applied(row, target.record) if target and not row.deleted else row.record

    def chooses_items(self, row: StagedRecord) -> bool:
        return self.target(row) is not None

    def reason_to_wait(self, row: StagedRecord, plan: Plan | None) -> Reason | None:
        if row.deleted:
            return Reason.SYSTEM_EDITED
        return Reason.BOTH_CHANGED if row.target_id else Reason.SYSTEM_REMOVED

    def obstacle(self, row: StagedRecord, action: Action | None = None) -> Reason | None:
        other = self.target(row) and row.target_id != row.proposed_target_id
        return Reason.OTHER_NUMBER if other else super().obstacle(row, action)

    def outdated(self, row: StagedRecord, target: Target) -> Reason | None:
        """A decision stands while the system changes other things, as it does with every loan."""
        seen = self._texts.get((row.target_id or 0, row.target_digest or 0))
        if seen is None or seen == target.record or row.action is not Action.REPLACE or row.choices:
            return super().outdated(row, target)
        decided, numbering = self._applied(row, seen), self.system.numbering_of(seen)
        again = reconcile(
            seen, decided, target.record, numbering, is_another=is_another_publication
        ).disputed
        return Reason.BOTH_CHANGED if again else None

    def plan(self, row: StagedRecord, action: Action, choices: Choices | None = None) -> Plan:
        if action is Action.ADD:
            return self._as_new(row, choices)
        if action is not Action.REPLACE or (target := self.target(row)) is None:
            return super().plan(row, action, choices)
        ours, now = self.offered(row), target.record
        gained = (item for item in items_of(ours) if item not in items_of(now))
        moved = [item for item in gained if items_held_elsewhere(now.with_fields([item]), now)]
        result = self.finished(row, now, _without(ours, moved), choices)
        why = Message("it is now on another record")
        return Plan(now, result, notes=_left_out(moved, why), poorer=())

    def changes(self, row: StagedRecord, plan: Plan) -> list[Change]:
        """What the system has deleted comes back as itself, with its history and collections."""
        deleted = SystemRecord.objects.filter(pk=row.former_id or 0, ours=ABSENT, confirmed=ABSENT)
        if plan.existing is None and deleted.exists():
            return [Change(plan.result, row.former_id, row.position)]
        return super().changes(row, plan)

    def _as_new(self, row: StagedRecord, choices: Choices | None) -> Plan:
        """Our record without what the system has deleted: its number, and the items that it had."""
        record, numbering = row.record, self.system.numbering_of(row.record)
        record = numbering.with_fields(record, []) if numbering else record
        gone = [
            item
            for item in items_of(record)
            if item_number(item) or items_held_elsewhere(record.with_fields([item]), None)
        ]
        result = self.finished(row, None, _without(record, gone), choices)
        why = Message("the library system has deleted it, or it is on another record")
        return Plan(None, result, len(items_of(result)), _left_out(gone, why))


def _without(record: Record, items: Sequence[Field]) -> Record:
    return record.with_fields(field for field in record.fields if field not in items)


def _left_out(items: Sequence[Field], why: str) -> tuple[str, ...]:
    shown = (item.text.replace(SUBFIELD_MARK, " $").strip() for item in items)
    return tuple(
        Message("An item was left out, as %(why)s: %(item)s", why=why, item=e) for e in shown
    )
