"""What a staged record would do to the catalogue.

The preview at staging, the review screen and commit all ask here, so they cannot disagree. A
batch's source chooses the planner, and with it the merge policy: this one is a vendor's file's.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import orjson

from catalog.indexing.keys import CATALOG_KEYS
from catalog.indexing.kinds import shorten
from catalog.models import CatalogRecord, Index, LibrarySystem, SystemRecord
from catalog.writer import Change, storable
from imports.commit import reliance
from imports.models import Action, Batch, IfPoorer, Outcome, Reason, StagedRecord
from imports.models.choices import ON_TARGET, WITHDRAWALS
from records.items.fields import ItemAction, barcodes, has_items, place_items, without_items
from records.messages import cleaned, lines
from records.record import Field, Record
from records.system.record_numbers import with_koha_number, without_koha_number
from records.withdrawals import without_links_of
lazy from records.merging.policies.overlay import keep_description, overlay
lazy from records.merging.review.choices import apply_choices
lazy from records.merging.review.effects import effects
lazy from records.merging.review.losses import lost_tags
lazy from records.merging.review.poorer import poorer
lazy from records.merging.safeguards.authority_links import without_foreign_links

PREVIEW_COLUMNS = (
    *("unchanged", "lost_tags", "replaced_tags", "left_out_tags"),
    *("poorer", "effects_json"),
)
MOST_TAGS = 100

type Choices = tuple[Collection[Field], Collection[Field]]
"""Our fields to keep, and the arriving ones to drop."""


@dataclass(frozen=True, slots=True)
class Target:
    record: Record
    digest: int
    locked: bool


@dataclass(frozen=True, slots=True)
class Update:
    """What a merge policy makes of our record, before the items in `items_from` are placed.

    `poorer` is None where the usual guard is to judge. `notes` say which items it has left out.
    """

    record: Record
    items_from: Record
    objection: Reason | None = None
    poorer: tuple[str, ...] | None = None
    notes: tuple[str, ...] = ()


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

    @property
    def changes_nothing(self) -> bool:
        return self.result == self.existing and not self.removes

    @property
    def lost_tags(self) -> list[str]:
        return lost_tags(self.existing, self.result) if self.existing else []


class Planner:
    """Plans for a chunk of rows, from one reading of their targets and barcodes."""

    trusts_numbers = False
    """Whether the incoming record, item and authority numbers are our library system's."""
    adopts_skipped = False
    """Whether a match that the batch's settings skip is still settled with its target."""

    def __init__(self, batch: Batch, staged: Sequence[StagedRecord]) -> None:
        self.batch, self.rules, self.system = batch, batch.overlay_rules, LibrarySystem.current()
        self.overlays: dict[tuple[int, int], Record] | None = None
        """If it is set, it keeps the result for each pair of digests, ours first."""
        self._item_action = ItemAction(batch.item_action)
        target_ids = {row.target_id for row in staged if row.target_id}
        held = CatalogRecord.objects.filter(pk__in=target_ids)
        self._targets = {
            record_id: Target(Record.unpack(data, held_digest), held_digest, locked)
            for record_id, data, held_digest, locked in held.values_list(
                "id", "data", "digest", "locked"
            )
        }
        numbered = SystemRecord.objects.numbered().filter(pk__in=list(self._targets))
        self.target_numbers = dict(numbered.values_list("id", "number"))
        self._taken = _in_use({key for row in staged for key in barcodes(row.record)})

    def target(self, row: StagedRecord) -> Target | None:
        return self._targets.get(row.target_id or 0)

    def offered(self, row: StagedRecord) -> Record:
        """The record to show beside the target."""
        return row.record

    def chooses_items(self, row: StagedRecord) -> bool:
        """Whether a reviewer may keep or drop single items, as they may other fields."""
        return False

    def proposal(self, row: StagedRecord) -> Action | None:
        """What to do with a row that has its outcome and preview, unless it has to wait."""
        if row.reason == Reason.HOLDINGS:
            return Action.IGNORE
        if row.outcome == Outcome.NEW:
            return Action.IGNORE if row.deleted else Action(self.batch.no_match)
        if row.outcome != Outcome.MATCHED:
            return None
        if row.deleted:
            return self.withdrawal(row)
        return self.overlay_action(row) if self.batch.overlays else Action(self.batch.on_match)

    def overlay_action(self, row: StagedRecord) -> Action:
        keep = row.poorer and self.batch.if_poorer == IfPoorer.KEEP
        return Action.KEEP if keep else Action.REPLACE

    def withdrawal(self, row: StagedRecord) -> Action | None:
        """How the row withdraws its target, if the source can tell without a person."""
        return None

    def reason_to_wait(self, row: StagedRecord, plan: Plan | None) -> Reason | None:
        """Why the row's proposed action needs a person."""
        if row.action not in ON_TARGET:
            return self.objection(row, None) if row.action is Action.ADD else None
        ask = row.poorer and self.batch.if_poorer == IfPoorer.REVIEW
        found = self.obstacle(row, row.action) or self.objection(row, plan)
        return found or (Reason.POORER if ask else None)

    def objection(self, row: StagedRecord, plan: Plan | None) -> Reason | None:
        """Why the source will not act on the row unless a person has decided on it."""
        return plan.objection if plan else None

    def outdated(self, row: StagedRecord, target: Target) -> Reason | None:
        """Why the row would now do something that nobody has seen."""
        return None if target.digest == row.target_digest else Reason.EDITED

    def obstacle(self, row: StagedRecord, action: Action | None = None) -> Reason | None:
        """Why the row may not overlay its target, or withdraw it in this way."""
        target = self.target(row)
        if target is None:
            return Reason.GONE
        if action is Action.REMOVE and has_items(target.record):
            return Reason.HAS_ITEMS
        if action in WITHDRAWALS:
            return Reason.LOCKED if target.locked else None
        if target.record.flavour is not row.record.flavour:
            return Reason.OTHER_FORMAT
        if target.record.record_type is not row.record.record_type:
            return Reason.OTHER_TYPE
        return Reason.LOCKED if target.locked else None

    def plan(self, row: StagedRecord, action: Action, choices: Choices | None = None) -> Plan:
        """Under IGNORE only items go to the target. `choices` overrides the row's own."""
        incoming = self.incoming(row)
        existing = None if action is Action.ADD else self._targets[row.target_id or 0].record
        if existing is None:
            own = incoming if self.trusts_numbers else without_foreign_links(incoming, self.rules)
            merged = Update(without_items(own), incoming)
        elif action is Action.REMOVE:
            return Plan(existing, existing, removes=True)
        elif action is Action.UNLINK:
            return Plan(existing, self.numbered(row, existing, self.unlinked(row, existing)))
        elif action is Action.IGNORE:
            merged = Update(existing, incoming)
        else:
            merged = self.merged(row, existing, incoming, action is Action.KEEP)
        base = self.finished(row, existing, merged.record, choices)
        elsewhere = (
            self._taken.difference(barcodes(existing)) if existing and self._taken else self._taken
        )
        placed = place_items(
            base,
            merged.items_from,
            self._item_action,
            matched=existing is not None or (row.target_id is not None and not row.decision),
            taken=elsewhere,
            own_numbers=self.trusts_numbers,
        )
        items, judged = placed.added + placed.replaced, (merged.objection, merged.poorer)
        return Plan(existing, placed.record, items, merged.notes + placed.notes, False, *judged)

    def incoming(self, row: StagedRecord) -> Record:
        """The row's record without a number that would aim at an unrelated one in our system."""
        if self.trusts_numbers:
            return row.record
        record, numbering = without_koha_number(row.record), self.system.numbering_of(row.record)
        return numbering.without_foreign(record) if numbering else record

    def merged(self, row: StagedRecord, existing: Record, incoming: Record, keep: bool) -> Update:
        """Apply the merge policy. With `keep`, only links and numbers are taken."""
        known, pair = self.overlays, (existing.digest, incoming.digest)
        if keep:
            result = keep_description(existing, incoming, self.rules)
        elif known and pair in known:
            result = known[pair]
        else:
            result = overlay(existing, incoming, self.rules, own_records=self.trusts_numbers)
            if known is not None:
                known[pair] = result
        return Update(with_koha_number(result, incoming), incoming)

    def unlinked(self, row: StagedRecord, existing: Record) -> Record:
        return without_links_of(existing, self.incoming(row))

    def finished(
        self, row: StagedRecord, existing: Record | None, result: Record, choices: Choices | None
    ) -> Record:
        """The result with a reviewer's choices made, and then with the right system number."""
        keep, drop = choices or row.field_choices
        chosen = apply_choices(existing, result, keep, drop) if keep or drop else result
        return self.numbered(row, existing, chosen)

    def numbered(self, row: StagedRecord, existing: Record | None, result: Record) -> Record:
        """The result with its target's number, whatever the overlay set or a reviewer would do."""
        numbering = self.system.numbering_of(result)
        if numbering and existing and row.target_id in self.target_numbers:
            return numbering.renumbered(result, numbering.fields(existing))
        return result

    def can_compare(self, row: StagedRecord) -> bool:
        return self.obstacle(row) in (None, Reason.LOCKED)

    def preview(self, row: StagedRecord) -> Plan | None:
        """Set the row's PREVIEW_COLUMNS, by its decision or else as if it were accepted."""
        clear_preview(row)
        plan = self._previewed(row)
        if plan is None or plan.existing is None:
            return plan
        found = effects(plan.existing, None if row.deleted else self.offered(row), plan.result)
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
        worse = (
            poorer(target.record, row.record, plan.result) if plan.poorer is None else plan.poorer
        )
        row.poorer = cleaned(lines(worse), storable)
        keeping = (row.decision or self.overlay_action(row)) == Action.KEEP
        return self.plan(row, Action.KEEP) if keeping else plan

    def changes(self, row: StagedRecord, plan: Plan) -> list[Change]:
        """What to write for the row, whose `record_id` is that of its target or None."""
        result = None if plan.removes else plan.result
        return [] if plan.changes_nothing else [Change(result, row.record_id, row.position)]

    def imported(self, staged: Sequence[StagedRecord], plans: Mapping[int, Plan]) -> None:
        """The rows' changes are written, and each has its `record_id`. `plans` are by position."""
        reliance.note_committed(self.batch, staged)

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
