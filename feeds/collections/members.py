"""A chunk of a batch's rows, with their members: what each would do, and keeping what it did."""

from collections import Counter
from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import replace
from functools import cached_property

from django.utils import timezone

from catalog.models import BY_HAND, RecordVersion
from feeds.collections import finding, providers, withdrawing
from feeds.collections.journal import Journal
from feeds.collections.keys import former_keys, is_number
from feeds.models import Collection, Member
from imports.models import Action, Batch, Reason, StagedRecord
from imports.models.choices import WITHDRAWALS
from imports.staging.planning import Merged, Plan, Planner, Target
from matching.contradictions import contradictions, is_another_publication
from records.formats.lines import OPEN_END
from records.items.fields import items_of, with_items, without_items
from records.links import address_of, own_links, share_a_link
from records.merging.claims import Claims, claims_after, described, fingerprints
from records.merging.order import place_for
from records.merging.policies.collection import first_version, three_way
from records.merging.review.poorer import step_down
from records.merging.safeguards.authority_links import without_foreign_links
from records.messages import includes
from records.modification.template import Template
from records.record import Field, Record

NOT_TAKEN = 0
"""In place of a digest: the title was adopted by a batch that left our record alone."""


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


class MemberPlanner(Planner):
    adopts_skipped = True

    def __init__(self, batch: Batch, staged: Sequence[StagedRecord]) -> None:
        super().__init__(batch, staged)
        self._collection = Collection.of(batch)
        pairs = finding.members_for(self._collection, staged)
        self._found = {row.position: pair for row, pair in zip(staged, pairs, strict=True)}
        held = finding.present({member.record_id for _key, member in pairs if member})
        self._now = {start: found[0] for start, found in held.items()}
        targets = {row.target_id for row in staged if row.target_id}
        self._of_record = finding.members_of(targets)
        withdrawn = [row.target_id for row in staged if row.deleted and row.target_id]
        by_hand = RecordVersion.objects.filter(record_id__in=withdrawn, origin__in=BY_HAND)
        self._edited = set(by_hand.values_list("record_id", flat=True))

    def _member(self, row: StagedRecord) -> Member | None:
        member = self._found[row.position][1]
        held = member and row.target_id and self._now.get(member.record_id) == row.target_id
        return member if held else None

    def _others(self, row: StagedRecord) -> list[Member]:
        own = self._member(row)
        return [each for each in self._of_record.get(row.target_id or 0, ()) if each != own]

    def _claims(self, row: StagedRecord) -> Claims:
        others = frozenset(mark for each in self._others(row) for mark in each.owned.split())
        if member := self._member(row):
            return Claims(frozenset(member.owned.split()), frozenset(member.shared.split()), others)
        return Claims(others=others)

    def _is_unchanged(self, row: StagedRecord) -> bool:
        """Whether the vendor sent the very same last time."""
        member = self._member(row)
        return bool(member and member.digest == row.digest and not (row.deleted or row.edited_at))

    def obstacle(self, row: StagedRecord, action: Action | None = None) -> Reason | None:
        harmless = self.target(row) and self._is_unchanged(row)
        return None if harmless else super().obstacle(row, action)

    def preview(self, row: StagedRecord) -> Plan | None:
        """What an unchanged record leaves out was shown when it first came."""
        plan = super().preview(row)
        if row.unchanged and self._is_unchanged(row):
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
        member = self._member(row)
        if (
            member is None
            and not row.deleted
            and not row.target_id
            and self._found[row.position][1]
        ):
            return Reason.MEMBER_GONE
        if member is None:
            return Reason.LATER_FILE if self._overtaken and not row.deleted else None
        if self._is_unchanged(row):
            return None
        if member.last_batch_id > self.batch.pk:
            return Reason.LATER_FILE
        sent, record = Record.unpack(member.data), row.record
        if (staying := self._links_that_stay(row)) and staying == providers.links_of(sent):
            return Reason.OTHER_PROVIDER
        if (includes(row.warnings, OPEN_END) and _breaks_off(record, sent)) or (
            self.batch.brief and _link_breaks_off(record, sent)
        ):
            return Reason.CUT_SHORT
        if sent.flavour is not record.flavour:
            return None
        # A list's row and a full record differ in much without the vendor having changed anything.
        guard = contradictions if member.brief == self.batch.brief else is_another_publication
        if guard(sent, record):
            return Reason.OTHER_TITLE
        if share_a_link(sent, record):
            return None
        # Only a complete set shows that the old number is not another volume's.
        known = member.key in (self._found[row.position][0], *former_keys(record))
        return (
            None if known or self.batch.complete or not is_number(member.key) else Reason.RENUMBERED
        )

    @cached_property
    def _overtaken(self) -> bool:
        """Whether a later complete set, which would have withdrawn a new title, is imported."""
        later = self._collection.batches.filter(pk__gt=self.batch.pk, complete=True)
        return any(batch.can_undo for batch in later)

    def merged(self, row: StagedRecord, existing: Record, incoming: Record, keep: bool) -> Merged:
        member, claims = self._member(row), self._claims(row)
        if member is None or member.digest == NOT_TAKEN:
            keep = keep or self.batch.brief or not all(each.brief for each in self._others(row))
            return Merged(
                first_version(existing, incoming, self.rules, claims, keep=keep), incoming
            )
        if self._is_unchanged(row):
            return Merged(existing, without_items(incoming), poorer=())
        base = Record.unpack(member.data)
        sent = self._as_sent(member, incoming)
        merged = three_way(
            base, sent, existing, claims, self.rules, links_only=keep, yielding=self.batch.brief
        )
        fresh = Counter(items_of(incoming)) - Counter(items_of(base))
        return Merged(
            merged.record,
            with_items(incoming, list(fresh.elements())),
            Reason.FIELD_DISPUTED if merged.disputed else None,
            () if merged.record is existing else tuple(step_down(base, sent)),
        )

    def _as_sent(self, member: Member | None, incoming: Record) -> Record:
        """A title list says nothing of a title that the vendor has described, but for its links."""
        if member is None or member.brief or not self.batch.brief:
            if member and self._gathers(member, incoming):
                incoming = providers.with_other_providers(incoming, Record.unpack(member.data))
            return without_foreign_links(incoming, self.rules)
        base, links = Record.unpack(member.data), list(filter(address_of, incoming.fields))
        fields = [field for field in base.fields if not (links and address_of(field))]
        for link in links:
            same = (field for field in base.fields if address_of(field) == address_of(link))
            fields.insert(place_for(link.tag, [each.tag for each in fields]), next(same, link))
        return base.with_fields(fields)

    def _gathers(self, member: Member, incoming: Record) -> bool:
        """Whether the record speaks only for the providers whose links it has."""
        if self.batch.complete or self.batch.brief:
            return False
        as_new, base = incoming.leader[5:6] == "n", Record.unpack(member.data)
        return member.gathered or (as_new and providers.is_other_providers_copy(base, incoming))

    def _links_that_stay(self, row: StagedRecord) -> list[Field]:
        """The member's links to the providers that a withdrawal does not name."""
        member = self._member(row)
        if member is None or not row.deleted or row.absent:
            return []
        return providers.of_other_providers(Record.unpack(member.data), row.record)

    def withdrawal(self, row: StagedRecord) -> Action | None:
        target = self.target(row)
        if not (row.deleted and target and self._member(row)):
            return None
        goes = not self._links_that_stay(row) and self._goes(row, target.record)
        return Action.REMOVE if goes else Action.UNLINK

    def _goes(self, row: StagedRecord, existing: Record) -> bool:
        member = self._member(row)
        if not member or not member.brought or member.record_id != row.target_id:
            return False
        if self._others(row) or row.target_id in self._edited:
            return False
        sent, numbering = Record.unpack(member.data), self.system.numbering_of(existing)
        return withdrawing.is_all_its_own(existing, sent, self._claims(row), numbering)

    def unlinked(self, row: StagedRecord, existing: Record) -> Record:
        """The record without the member's links and number, or without one provider's links."""
        member = self._member(row)
        if member is None:
            return super().unlinked(row, existing)
        if staying := self._links_that_stay(row):
            going = [f for f in providers.links_of(Record.unpack(member.data)) if f not in staying]
            named = row.record.with_fields(going)
            return withdrawing.without_member(existing, named, self._claims(row), number=False)
        alone = all(other.key != member.key for other in self._others(row))
        sent = Record.unpack(member.data)
        return withdrawing.without_member(existing, sent, self._claims(row), number=alone)

    def imported(self, staged: Sequence[StagedRecord], plans: Mapping[int, Plan]) -> None:
        journal = Journal(self.batch, self._collection)
        for row in staged:
            if plan := plans.get(row.position):
                note = self._note_withdrawn if row.action in WITHDRAWALS else self._note_sent
                note(journal, row, plan)
        journal.save()
        super().imported(staged, plans)

    def _note_withdrawn(self, journal: Journal, row: StagedRecord, plan: Plan) -> None:
        member, rest = self._member(row), None
        if member and not plan.removes and (staying := self._links_that_stay(row)):
            rest, sent = copy(member), Record.unpack(member.data)
            going = set(providers.links_of(sent)).difference(staying)
            sent = sent.with_fields(field for field in sent.fields if field not in going)
            rest.data, rest.digest, rest.gathered = sent.pack(), sent.digest, True
            rest.last_batch_id = self.batch.pk
        if member:
            journal.change(row.position, member, rest)

    def _unedited(self, row: StagedRecord) -> Record:
        """The record as the vendor sent it, and as the batch's template makes it every time."""
        came, dump = row.received_record, self.batch.template_dump
        if not (row.edited_at and row.received and came):
            return row.record
        today = timezone.localdate(self.batch.created_at)
        return Template.load(dump).apply(came, today=today) if dump else came

    def _note_sent(self, journal: Journal, row: StagedRecord, plan: Plan) -> None:
        key, earlier = self._found[row.position]
        existing, result, action = plan.existing, plan.result, row.action
        member = self._member(row) if existing else None
        if member and (self._is_unchanged(row) or action is Action.IGNORE):
            journal.seen(member)
            return
        incoming = unedited = self._unedited(row)
        if numbering := self.system.numbering_of(incoming):
            incoming = numbering.without_foreign(incoming)
        gathers = bool(member and self._gathers(member, incoming))
        sent = self._as_sent(member, incoming)
        taken = action is not Action.IGNORE
        adopting = (member is None or member.digest == NOT_TAKEN) and all(
            each.brief for each in self._others(row)
        )
        claims = self._claims(row) if existing else Claims()
        # A field that a reviewer kept against the vendor is ours from now on.
        kept = fingerprints(row.field_choices[0]).values()
        claims = replace(claims, owned=claims.owned.difference(kept))
        adopting = adopting and not self.batch.brief and action is Action.REPLACE
        claims = claims_after(claims, existing, sent, result, adopting=adopting)
        # What an edit took out was the vendor's too, so that its next change to it is disputed.
        edited = set(described(sent)).intersection(unedited.fields).difference(row.record.fields)
        owned = claims.owned.union(
            m for f, m in fingerprints(described(sent)).items() if f in edited
        )
        now = Member(
            collection=self._collection,
            key=key,
            record_id=row.record_id or 0,
            brought=member.brought and member.record_id == row.record_id
            if member
            else not existing,
            brief=self.batch.brief and (member is None or member.brief),
            digest=(sent if gathers else unedited).digest if taken else NOT_TAKEN,
            gathered=gathers or row.gathered,
            owned=" ".join(sorted(owned)),
            shared=" ".join(sorted(claims.shared)),
            data=sent.pack(),
            last_batch_id=self.batch.pk,
        )
        journal.change(row.position, earlier, now)
