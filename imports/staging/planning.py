"""What a staged record would do to the catalogue.

The preview at staging, the review screen and commit all ask here, so they cannot disagree.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import orjson

from catalog.indexing.keys import CATALOG_KEYS
from catalog.indexing.kinds import shorten
from catalog.models import CatalogRecord, Index
from catalog.writer import storable
from imports.collection_hooks import collections
from imports.models import Action, Batch, Reason, StagedRecord
from imports.models.choices import WITHDRAWALS
from imports.staging.own_records import SystemNumbers
from imports.staging.rejudging import Rejudge
from records.items.fields import ItemAction, barcodes, has_items, place_items, without_items
from records.merging.policies.overlay import keep_description, overlay
from records.merging.review.choices import apply_choices
from records.merging.review.effects import effects
from records.merging.review.losses import lost_tags
from records.merging.review.poorer import poorer
from records.merging.safeguards.authority_links import without_foreign_links
from records.messages import cleaned, lines
from records.record import Field, Record
from records.system.record_numbers import with_koha_number
from records.withdrawals import without_links_of

PREVIEW_COLUMNS = (
    *("unchanged", "lost_tags", "replaced_tags", "left_out_tags"),
    *("poorer", "effects_json"),
)
MOST_TAGS = 100


@dataclass(frozen=True, slots=True)
class Target:
    record: Record
    digest: int
    locked: bool


@dataclass(frozen=True, slots=True)
class Plan:
    """`existing` is None for a record to be added. `notes` say which items were left out.

    With `removes`, the existing record goes altogether.
    """

    existing: Record | None
    result: Record
    items: int = 0
    notes: tuple[str, ...] = ()
    removes: bool = False
    objection: Reason | None = None
    poorer: tuple[str, ...] | None = None
    """None unless a collection has judged that."""

    @property
    def changes_nothing(self) -> bool:
        return self.result == self.existing and not self.removes

    @property
    def lost_tags(self) -> list[str]:
        return lost_tags(self.existing, self.result) if self.existing else []


class Planner:
    """Plans for a chunk of rows, from one reading of their targets and barcodes."""

    def __init__(
        self,
        batch: Batch,
        staged: Sequence[StagedRecord],
        overlays: dict[tuple[int, int], Record] | None = None,
    ) -> None:
        """`overlays` keeps the result for each pair of digests, ours first."""
        self._batch, self.overlays = batch, overlays
        self._rules = batch.overlay_rules
        self._item_action = ItemAction(batch.item_action)
        target_ids = {row.target_id for row in staged if row.target_id}
        held = CatalogRecord.objects.filter(pk__in=target_ids)
        self._targets = {
            record_id: Target(Record.unpack(data, held_digest), held_digest, locked)
            for record_id, data, held_digest, locked in held.values_list(
                "id", "data", "digest", "locked"
            )
        }
        self.rejudge = Rejudge(batch)
        self.numbers = SystemNumbers(batch, staged)
        self.members = collections().members(batch, staged) if batch.collection else None
        self._taken = _in_use({key for row in staged for key in barcodes(row.record)})

    def target(self, row: StagedRecord) -> Target | None:
        return self._targets.get(row.target_id or 0)

    def obstacle(self, row: StagedRecord, action: Action | None = None) -> Reason | None:
        """Why the row may not overlay its target, or withdraw it in this way."""
        target = self.target(row)
        if target is None:
            return Reason.GONE
        if self.members and self.members.is_unchanged(row):
            return None
        if action is Action.REMOVE and has_items(target.record):
            return Reason.HAS_ITEMS
        if action in WITHDRAWALS:
            return Reason.LOCKED if target.locked else None
        if self.numbers.is_other_record(row):
            return Reason.OTHER_NUMBER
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
        incoming = self.numbers.incoming(row)
        target = None if action is Action.ADD else self._targets[row.target_id or 0]
        existing = target.record if target else None
        if existing and action is Action.REMOVE:
            return Plan(existing, existing, removes=True)
        if existing and action is Action.UNLINK:
            if self.members and self.members.has(row):
                unlinked = self.members.without(row, existing)
                return Plan(existing, self.numbers.safe(row, existing, unlinked))
            return Plan(existing, without_links_of(existing, incoming))
        keep, drop = choices or row.field_choices
        if followed := self._followed(row, action):
            followed = apply_choices(existing, followed, keep, drop) if keep or drop else followed
            return Plan(existing, self.numbers.safe(row, existing, followed))
        update = None
        if existing is None:
            base = without_items(incoming if own else without_foreign_links(incoming, self._rules))
        elif action is Action.IGNORE:
            base = existing
        elif self.members:
            update = self.members.update(row, existing, incoming, action is Action.KEEP)
            base, incoming = update.record, update.items_from
        elif action is Action.KEEP or self._batch.brief:
            base = with_koha_number(keep_description(existing, incoming, self._rules), incoming)
        else:
            base = self._overlaid(existing, incoming)
        if keep or drop:
            base = apply_choices(existing, base, keep, drop)
        base = self.numbers.safe(row, existing, base)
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
        plan = Plan(existing, placed.record, placed.added + placed.replaced, placed.notes)
        return replace(plan, objection=update.objection, poorer=update.poorer) if update else plan

    def _overlaid(self, existing: Record, incoming: Record) -> Record:
        known = self.overlays
        if known and (result := known.get((existing.digest, incoming.digest))):
            return result
        merged = overlay(existing, incoming, self._rules, own_records=self._batch.own_records)
        result = with_koha_number(merged, incoming)
        if known is not None:
            known[existing.digest, incoming.digest] = result
        return result

    def withdrawal(self, row: StagedRecord) -> Action | None:
        """How a collection's member is withdrawn, if the row is one."""
        target = self.target(row)
        if not (row.deleted and target and self.members and self.members.has(row)):
            return None
        return Action.REMOVE if self.members.goes(row, target.record) else Action.UNLINK

    def objection(self, row: StagedRecord, plan: Plan | None) -> Reason | None:
        """Why a collection's row needs a person."""
        if self.members is None:
            return None
        return self.members.objection(row) or (plan.objection if plan else None)

    def _followed(self, row: StagedRecord, action: Action) -> Record | None:
        """The library system's own version, with any changes of ours that still wait."""
        if action is Action.ADD and self.numbers.follows(row) and not self.numbers.holder(row):
            return row.record
        reconciled = self.numbers.reconciled(row) if action is Action.REPLACE else None
        return reconciled.record if reconciled else None

    def can_compare(self, row: StagedRecord) -> bool:
        return self.obstacle(row) in (None, Reason.LOCKED)

    def preview(self, row: StagedRecord) -> Plan | None:
        """Set the row's PREVIEW_COLUMNS, by its decision or else as if it were accepted."""
        clear_preview(row)
        plan = self._previewed(row)
        if plan is None or plan.existing is None:
            return plan
        found = effects(plan.existing, None if row.deleted else row.record, plan.result)
        row.unchanged = plan.changes_nothing
        row.lost_tags, row.replaced_tags, row.left_out_tags = (
            " ".join(tags[:MOST_TAGS])
            for tags in (plan.lost_tags, found.replaced_tags, found.left_out_tags)
        )
        row.effects_json = orjson.dumps(found).decode() if found else ""
        return plan

    def _previewed(self, row: StagedRecord) -> Plan | None:
        target = self.target(row)
        if target is None or row.deleted:
            action = Action(row.decision) if row.decision else self.withdrawal(row)
            return self.plan(row, action) if target and action and action in WITHDRAWALS else None
        if not self.can_compare(row):
            return None
        plan = self.plan(row, Action.REPLACE)
        if self.numbers.follows(row) and row.decision != Action.KEEP:
            return plan
        worse = (
            poorer(target.record, row.record, plan.result) if plan.poorer is None else plan.poorer
        )
        row.poorer = cleaned(lines(worse), storable)
        keeping = (row.decision or self._batch.overlay_action(bool(row.poorer))) == Action.KEEP
        return self.plan(row, Action.KEEP) if keeping else plan

    def carry_out(self, row: StagedRecord, plan: Plan) -> None:
        """Let the rest of the chunk see the catalogue as this plan leaves it."""
        self._taken.update(barcodes(plan.result))
        if plan.removes:
            del self._targets[row.target_id or 0]
        elif plan.existing and row.target_id:
            self._targets[row.target_id] = Target(plan.result, plan.result.digest, False)


def clear_preview(row: StagedRecord) -> None:
    row.unchanged = False
    row.lost_tags = row.replaced_tags = row.left_out_tags = row.poorer = row.effects_json = ""


def _in_use(keys: set[str]) -> set[str]:
    if not keys:
        return set()
    index = Index.objects.get(name="barcode", record_type="biblio")
    entries = {(index.pk, shorten(key)): key for key in keys}
    return {entries[entry] for entry in CATALOG_KEYS.holders(entries, 1, newest_first=True)}
