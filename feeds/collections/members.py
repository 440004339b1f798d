"""A chunk of a batch's rows, with their members: what each would do, and keeping what it did."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from catalog.models import LibrarySystem, RecordVersion
from feeds.collections import finding, withdrawing
from feeds.collections.journal import Journal
from feeds.collections.keys import former_keys, is_number
from feeds.models import Collection, Member
from imports.collection_hooks import Update
from imports.models import Action, Batch, Reason, StagedRecord
from imports.models.choices import WITHDRAWALS
from matching.contradictions import contradictions, is_another_publication
from records.formats.lines import OPEN_END
from records.items.fields import items_of, with_items, without_items
from records.links import address_of, own_links, share_a_link
from records.merging.claims import Claims, claims_after, fingerprints
from records.merging.order import place_for
from records.merging.policies.collection import first_version, three_way
from records.merging.review.poorer import step_down
from records.merging.safeguards.authority_links import without_foreign_links
from records.messages import includes
from records.record import Record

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


class ChunkMembers:
    def __init__(self, batch: Batch, staged: Sequence[StagedRecord]) -> None:
        self._batch, self._collection = batch, Collection.named(batch.collection)
        self._system, self._rules = LibrarySystem.current(), batch.overlay_rules
        pairs = finding.members_for(self._collection, staged)
        self._found = {row.position: pair for row, pair in zip(staged, pairs, strict=True)}
        held = finding.present({member.record_id for _key, member in pairs if member})
        self._now = {start: found[0] for start, found in held.items()}
        targets = {row.target_id for row in staged if row.target_id}
        self._of_record = finding.members_of(targets)
        withdrawn = [row.target_id for row in staged if row.deleted and row.target_id]
        by_hand = RecordVersion.objects.filter(
            record_id__in=withdrawn, batch_id=None, system_before=None
        )
        self._edited = set(by_hand.values_list("record_id", flat=True))
        self._journal = Journal(batch, self._collection)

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

    def has(self, row: StagedRecord) -> bool:
        return self._member(row) is not None

    def is_unchanged(self, row: StagedRecord) -> bool:
        member = self._member(row)
        return member is not None and not row.deleted and member.digest == row.digest

    def objection(self, row: StagedRecord) -> Reason | None:
        member = self._member(row)
        if member is None:
            return Reason.LATER_FILE if self._overtaken and not row.deleted else None
        if self.is_unchanged(row):
            return None
        if member.last_batch_id > self._batch.pk:
            return Reason.LATER_FILE
        sent, record = Record.unpack(member.data), row.record
        if (includes(row.warnings, OPEN_END) and _breaks_off(record, sent)) or (
            self._batch.brief and _link_breaks_off(record, sent)
        ):
            return Reason.CUT_SHORT
        if sent.flavour is not record.flavour:
            return None
        # A list's row and a full record differ in much without the vendor having changed anything.
        guard = contradictions if member.brief == self._batch.brief else is_another_publication
        if guard(sent, record):
            return Reason.OTHER_TITLE
        if share_a_link(sent, record):
            return None
        # Only a complete set shows that the old number is not another volume's.
        known = member.key in (self._found[row.position][0], *former_keys(record))
        return (
            None
            if known or self._batch.complete or not is_number(member.key)
            else Reason.RENUMBERED
        )

    @cached_property
    def _overtaken(self) -> bool:
        """Whether a later complete set, which would have withdrawn a new title, is imported."""
        later = self._collection.batches.filter(pk__gt=self._batch.pk, complete=True)
        return any(batch.can_undo for batch in later)

    def update(self, row: StagedRecord, existing: Record, incoming: Record, keep: bool) -> Update:
        member, claims = self._member(row), self._claims(row)
        if member is None or member.digest == NOT_TAKEN:
            keep = keep or self._batch.brief or not all(each.brief for each in self._others(row))
            joined = first_version(existing, incoming, self._rules, claims, keep=keep)
            return Update(joined, incoming)
        if self.is_unchanged(row):
            return Update(existing, without_items(incoming), poorer=())
        base = Record.unpack(member.data)
        sent = self._as_sent(member, incoming)
        merged = three_way(
            base, sent, existing, claims, self._rules, links_only=keep, yielding=self._batch.brief
        )
        fresh = Counter(items_of(incoming)) - Counter(items_of(base))
        return Update(
            merged.record,
            with_items(incoming, list(fresh.elements())),
            Reason.FIELD_DISPUTED if merged.disputed else None,
            () if merged.record is existing else tuple(step_down(base, sent)),
        )

    def _as_sent(self, member: Member | None, incoming: Record) -> Record:
        """A title list says nothing of a title that the vendor has described, but for its links."""
        if member is None or member.brief or not self._batch.brief:
            return without_foreign_links(incoming, self._rules)
        base, links = Record.unpack(member.data), list(filter(address_of, incoming.fields))
        fields = [field for field in base.fields if not (links and address_of(field))]
        for link in links:
            same = (field for field in base.fields if address_of(field) == address_of(link))
            fields.insert(place_for(link.tag, [each.tag for each in fields]), next(same, link))
        return base.with_fields(fields)

    def goes(self, row: StagedRecord, existing: Record) -> bool:
        member = self._member(row)
        if not member or not member.brought or member.record_id != row.target_id:
            return False
        if self._others(row) or row.target_id in self._edited:
            return False
        sent, numbering = Record.unpack(member.data), self._system.numbering_of(existing)
        return withdrawing.is_all_its_own(existing, sent, self._claims(row), numbering)

    def without(self, row: StagedRecord, existing: Record) -> Record:
        member = self._member(row)
        if member is None:
            return existing
        alone = all(other.key != member.key for other in self._others(row))
        sent = Record.unpack(member.data)
        return withdrawing.without_member(existing, sent, self._claims(row), number=alone)

    def note(self, row: StagedRecord, existing: Record | None, result: Record | None) -> None:
        key, earlier = self._found[row.position]
        member, action = self._member(row) if existing else None, row.action
        if action in WITHDRAWALS or result is None or row.record_id is None:
            if member and action in WITHDRAWALS:
                self._journal.change(row.position, member, None)
            return
        if member and (self.is_unchanged(row) or action is Action.IGNORE):
            self._journal.seen(member)
            return
        incoming = row.record
        if numbering := self._system.numbering_of(incoming):
            incoming = numbering.without_foreign(incoming)
        sent = self._as_sent(member, incoming)
        taken = action is not Action.IGNORE
        adopting = (member is None or member.digest == NOT_TAKEN) and all(
            each.brief for each in self._others(row)
        )
        claims = self._claims(row) if existing else Claims()
        # A field that a reviewer kept against the vendor is ours from now on.
        kept = fingerprints(row.field_choices[0]).values()
        claims = replace(claims, owned=claims.owned.difference(kept))
        adopting = adopting and not self._batch.brief and action is Action.REPLACE
        claims = claims_after(claims, existing, sent, result, adopting=adopting)
        now = Member(
            collection=self._collection,
            key=key,
            record_id=row.record_id,
            brought=member.brought and member.record_id == row.record_id
            if member
            else not existing,
            brief=self._batch.brief and (member is None or member.brief),
            digest=row.digest if taken else NOT_TAKEN,
            source=row.source or 0 if taken else 0,
            control_number=row.control_number,
            words=row.words,
            owned=" ".join(sorted(claims.owned)),
            shared=" ".join(sorted(claims.shared)),
            data=sent.pack(),
            last_batch_id=self._batch.pk,
        )
        self._journal.change(row.position, earlier, now)

    def save(self) -> None:
        self._journal.save()
