"""What a staged record would do to the catalogue.

The preview at staging, the review screen and commit all ask here, so they cannot disagree.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from catalog.keys import CATALOG_KEYS
from catalog.kinds import shorten
from catalog.models import CatalogRecord, Index
from imports.models import Action, Batch, Reason, StagedRecord
from imports.overlaying.choices import apply_choices
from imports.overlaying.items import ItemAction, barcodes, place_items, without_items
from imports.overlaying.losses import is_much_thinner, lost_tags
from imports.overlaying.merge import overlay, plainly_updates
from imports.record_numbers import with_koha_number, without_koha_number
from records.record import Field, Record

PREVIEW_COLUMNS = ("unchanged", "lost_tags")


@dataclass(frozen=True, slots=True)
class Target:
    record: Record
    digest: int
    locked: bool


@dataclass(frozen=True, slots=True)
class Plan:
    """`existing` is None for a record to be added. `notes` say which items were left out."""

    existing: Record | None
    result: Record
    items: int = 0
    notes: tuple[str, ...] = ()

    @property
    def changes_nothing(self) -> bool:
        return self.result == self.existing

    @property
    def lost_tags(self) -> list[str]:
        return lost_tags(self.existing, self.result) if self.existing else []

    @property
    def much_thinner(self) -> bool:
        return self.existing is not None and is_much_thinner(self.existing, self.result)


class Planner:
    """Plans for a chunk of rows, from one reading of their targets and barcodes."""

    def __init__(self, batch: Batch, staged: Sequence[StagedRecord]) -> None:
        self._batch = batch
        self._rules = batch.overlay_rules
        self._item_action = ItemAction(batch.item_action)
        held = CatalogRecord.objects.filter(pk__in={row.target_id for row in staged})
        self._targets = {
            record_id: Target(Record.unpack(data), held_digest, locked)
            for record_id, data, held_digest, locked in held.values_list(
                "id", "data", "digest", "locked"
            )
        }
        self._taken = _in_use({key for row in staged for key in barcodes(row.record)})

    def target(self, row: StagedRecord) -> Target | None:
        return self._targets.get(row.target_id or 0)

    def obstacle(self, row: StagedRecord) -> Reason | None:
        """Why the row may not overlay its target."""
        target = self.target(row)
        if target is None:
            return Reason.GONE
        if target.record.flavour is not row.record.flavour:
            return Reason.OTHER_FORMAT
        if target.record.record_type is not row.record.record_type:
            return Reason.OTHER_TYPE
        return Reason.LOCKED if target.locked else None

    def plan(
        self,
        row: StagedRecord,
        action: Action,
        choices: tuple[Collection[Field], Collection[Field]] | None = None,
    ) -> Plan:
        """Under IGNORE only items go to the target. `choices` overrides the row's own."""
        own = self._batch.own_records
        incoming = row.record if own else without_koha_number(row.record)
        target = None if action is Action.ADD else self._targets[row.target_id or 0]
        existing = target.record if target else None
        if existing is None:
            base = without_items(incoming)
        elif action is Action.IGNORE:
            base = existing
        else:
            base = with_koha_number(overlay(existing, incoming, self._rules), incoming)
        keep, drop = choices or row.field_choices
        if keep or drop:
            base = apply_choices(existing, base, keep, drop)
        elsewhere = (
            self._taken.difference(barcodes(existing)) if existing and self._taken else self._taken
        )
        placed = place_items(
            base,
            incoming,
            self._item_action,
            matched=existing is not None or (row.target_id is not None and not row.decision),
            taken=elsewhere,
            own_numbers=own,
        )
        return Plan(existing, placed.record, placed.added + placed.replaced, placed.notes)

    def can_compare(self, row: StagedRecord) -> bool:
        return self.obstacle(row) in (None, Reason.LOCKED)

    def preview(self, row: StagedRecord) -> Plan | None:
        """Set the row's PREVIEW_COLUMNS, and return the plan if it took one to know them."""
        plan = None
        if (target := self.target(row)) and self.can_compare(row):
            plain = not row.choices and not row.record.texts("999")
            if not (plain and plainly_updates(target.record, row.record, self._rules)):
                plan = self.plan(row, Action.REPLACE)
        row.unchanged = plan is not None and plan.changes_nothing
        row.lost_tags = " ".join(plan.lost_tags[:100]) if plan and not row.unchanged else ""
        return plan

    def carry_out(self, row: StagedRecord, plan: Plan) -> None:
        """Let the rest of the chunk see the catalogue as this plan leaves it."""
        self._taken.update(barcodes(plan.result))
        if plan.existing and row.target_id:
            self._targets[row.target_id] = Target(plan.result, plan.result.digest, False)


def _in_use(keys: set[str]) -> set[str]:
    if not keys:
        return set()
    index = Index.objects.get(name="barcode", record_type="biblio")
    entries = {(index.pk, shorten(key)): key for key in keys}
    return {entries[entry] for entry in CATALOG_KEYS.holders(entries, 1, newest_first=True)}
