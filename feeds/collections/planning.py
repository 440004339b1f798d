"""What a collection's rows would do to the catalogue, and which of them need a person."""

from collections.abc import Mapping, Sequence
from functools import cached_property

from catalog.models import BY_HAND, RecordVersion
from feeds.collections import merged, providers, recording, withdrawing
from feeds.collections.keys import former_keys, is_number
from feeds.collections.members import NOT_TAKEN, Members
from imports.models import Action, Batch, Reason, StagedRecord
from imports.staging.planning import Plan, Planner, Target, Update
from matching.contradictions import contradictions, is_another_publication
from records.formats.lines import OPEN_END
from records.items.changes import sent_again
from records.items.fields import items_of, with_items, without_items
from records.links import own_links, share_a_link
from records.merging import holdings
from records.merging.review.poorer import step_down
from records.messages import Message, includes
from records.record import SUBFIELD_MARK, Field, Record
lazy from records.merging.policies.collection import first_version, three_way


class MemberPlanner(Planner):
    adopts_skipped = True

    def __init__(self, batch: Batch, staged: Sequence[StagedRecord]) -> None:
        super().__init__(batch, staged)
        self.members, self._rows = Members(batch, staged), {row.position: row for row in staged}
        withdrawn = [row.target_id for row in staged if row.deleted and row.target_id]
        by_hand = RecordVersion.objects.filter(record_id__in=withdrawn, origin__in=BY_HAND)
        self._edited = set(by_hand.values_list("record_id", flat=True))

    def obstacle(self, row: StagedRecord, action: Action | None = None) -> Reason | None:
        harmless = self.target(row) and self.members.is_unchanged(row)
        return None if harmless else super().obstacle(row, action)

    def preview(self, row: StagedRecord) -> Plan | None:
        """What an unchanged record leaves out was shown when it first came."""
        plan = super().preview(row)
        if row.unchanged and self.members.is_unchanged(row):
            row.left_out_tags = row.effects_json = ""
        return plan

    def outdated(self, row: StagedRecord, target: Target) -> Reason | None:
        """Another batch can change a collection and leave the catalogue as it is."""
        if (reason := super().outdated(row, target)) or row.decision or row.action is None:
            return reason
        if row.deleted:
            as_seen = self.withdrawal(row) is row.action
            return self.objection(row, None) or (None if as_seen else Reason.EDITED)
        plan = self.plan(row, row.action)
        unseen = row.unchanged and not plan.changes_nothing
        return self.objection(row, plan) or (Reason.EDITED if unseen else None)

    def objection(self, row: StagedRecord, plan: Plan | None) -> Reason | None:
        return self._doubt(row) or super().objection(row, plan)

    def _doubt(self, row: StagedRecord) -> Reason | None:
        """Why the vendor's number is not enough to act on."""
        member = self.members.of(row)
        if member is None:
            if row.deleted:
                return None
            was_member = self.members.found[row.position][1] and not row.target_id
            return (
                Reason.MEMBER_GONE if was_member else Reason.LATER_FILE if self._overtaken else None
            )
        if self.members.is_unchanged(row):
            return None
        if member.last_batch_id > self.batch.pk:
            return Reason.LATER_FILE
        if row.absent and not self.batch.complete and (found := self._survivors.get(member.key)):
            survivor = self._rows.get(found.position, found)
            return None if merged.takes_place(survivor, row) else Reason.MERGED_AWAY
        sent, record = Record.unpack(member.data), row.record
        if row.deleted and providers.is_other_providers_copy(sent, record):
            return Reason.OTHER_PROVIDER
        if (includes(row.warnings, OPEN_END) and _breaks_off(record, sent)) or (
            self.batch.brief and _link_breaks_off(record, sent)
        ):
            return Reason.CUT_SHORT
        if sent.flavour is not record.flavour:
            return None
        # A list's row and a full record differ in much without the vendor having changed anything.
        against = contradictions(sent, record)
        if (against and member.brief == self.batch.brief) or is_another_publication(sent, record):
            row.doubt = against[0] if against else ""
            return Reason.OTHER_TITLE
        if share_a_link(sent, record):
            return None
        # Only a complete set shows that the old number is not another volume's.
        known = member.key in (self.members.found[row.position][0], *former_keys(record))
        return (
            None if known or self.batch.complete or not is_number(member.key) else Reason.RENUMBERED
        )

    @cached_property
    def _survivors(self) -> dict[str, StagedRecord]:
        return merged.survivors(self.batch)

    @cached_property
    def _overtaken(self) -> bool:
        """Whether a later complete set, which would have withdrawn a new title, is imported."""
        later = self.members.collection.batches.filter(pk__gt=self.batch.pk, complete=True)
        return any(batch.can_undo for batch in later)

    def merged(self, row: StagedRecord, existing: Record, incoming: Record, keep: bool) -> Update:
        member, claims = self.members.of(row), self.members.claims(row)
        if member is None or member.digest == NOT_TAKEN:
            keep = (
                keep or self.batch.brief or not all(each.brief for each in self.members.others(row))
            )
            return Update(
                first_version(existing, incoming, self.rules, claims, keep=keep), incoming
            )
        if self.members.is_unchanged(row):
            return Update(existing, without_items(incoming), poorer=())
        base = Record.unpack(member.data)
        sent = self.members.as_sent(member, incoming)
        found = three_way(
            base, sent, existing, claims, self.rules, links_only=keep, yielding=self.batch.brief
        )
        fresh, changed = sent_again(items_of(base), items_of(incoming), incoming.flavour)
        changed += holdings.sent_again(base, sent)[1]
        return Update(
            found.record,
            with_items(incoming, fresh),
            Reason.FIELD_DISPUTED if found.disputed else None,
            () if found.record is existing else tuple(step_down(base, sent)),
            tuple(map(_change_left_out, changed)),
        )

    def withdrawal(self, row: StagedRecord) -> Action | None:
        target = self.target(row)
        if not (row.deleted and target and self.members.of(row)):
            return None
        goes = not self.members.links_that_stay(row) and self._goes(row, target.record)
        return Action.REMOVE if goes else Action.UNLINK

    def _goes(self, row: StagedRecord, existing: Record) -> bool:
        member = self.members.of(row)
        if not member or not member.brought or member.record_id != row.target_id:
            return False
        if self.members.others(row) or row.target_id in self._edited:
            return False
        sent, numbering = Record.unpack(member.data), self.system.numbering_of(existing)
        return withdrawing.is_all_its_own(existing, sent, self.members.claims(row), numbering)

    def unlinked(self, row: StagedRecord, existing: Record) -> Record:
        """The record without the member's links and number, or without one provider's links."""
        member = self.members.of(row)
        if member is None:
            return super().unlinked(row, existing)
        if staying := self.members.links_that_stay(row):
            going = [f for f in providers.links_of(Record.unpack(member.data)) if f not in staying]
            named = row.record.with_fields(going)
            return withdrawing.without_member(
                existing, named, self.members.claims(row), number=False
            )
        alone = all(other.key != member.key for other in self.members.others(row))
        sent = Record.unpack(member.data)
        return withdrawing.without_member(existing, sent, self.members.claims(row), number=alone)

    def imported(self, staged: Sequence[StagedRecord], plans: Mapping[int, Plan]) -> None:
        recording.record(self.members, staged, plans)
        super().imported(staged, plans)


def _change_left_out(field: Field) -> str:
    return Message(
        "The vendor has changed holdings that it sent before. This was left out: %(tag)s %(text)s",
        tag=field.tag,
        text=field.text.replace(SUBFIELD_MARK, " $").strip(),
    )


def _breaks_off(record: Record, earlier: Record) -> bool:
    """Whether it ends where its earlier version went on."""
    last = record.fields[-1]
    begun = [
        n
        for n, f in enumerate(earlier.fields)
        if f.tag == last.tag and f.text.startswith(last.text)
    ]
    return bool(begun) and (last not in earlier.fields or begun[-1] < len(earlier.fields) - 1)


def _link_breaks_off(record: Record, earlier: Record) -> bool:
    """A list cut short in its last cell looks whole, but for that link."""
    was = own_links(earlier)
    return any(
        old.startswith(new) and old[len(new) : len(new) + 1].isalnum()
        for new in own_links(record)
        if new not in was
        for old in was
    )
