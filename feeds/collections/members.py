"""The members that a chunk of a batch's rows stand for."""

from collections.abc import Sequence

from catalog.models import LibrarySystem
from feeds.collections import finding, providers
from feeds.models import Collection, Member
from imports.models import Batch, StagedRecord
from records.links import address_of
from records.merging.claims import Claims
from records.merging.order import place_for
from records.merging.safeguards.authority_links import without_foreign_links
from records.record import Field, Record

NOT_TAKEN = 0
"""In place of a digest: the title was adopted by a batch that left our record alone."""


class Members:
    """From one reading. `found` has each row's key, and the member that has it or once had."""

    def __init__(self, batch: Batch, staged: Sequence[StagedRecord]) -> None:
        self.batch, self.collection = batch, Collection.of(batch)
        self.system = LibrarySystem.current()
        pairs = finding.members_for(self.collection, staged)
        self.found = {row.position: pair for row, pair in zip(staged, pairs, strict=True)}
        held = finding.present({member.record_id for _key, member in pairs if member})
        self._now = {start: found[0] for start, found in held.items()}
        self._of_record = finding.members_of({row.target_id for row in staged if row.target_id})

    def of(self, row: StagedRecord) -> Member | None:
        """The row's member, if the row is aimed at that member's record."""
        member = self.found[row.position][1]
        held = member and row.target_id and self._now.get(member.record_id) == row.target_id
        return member if held else None

    def others(self, row: StagedRecord) -> list[Member]:
        own = self.of(row)
        return [each for each in self._of_record.get(row.target_id or 0, ()) if each != own]

    def claims(self, row: StagedRecord) -> Claims:
        others = frozenset(mark for each in self.others(row) for mark in each.owned.split())
        if member := self.of(row):
            return Claims(frozenset(member.owned.split()), frozenset(member.shared.split()), others)
        return Claims(others=others)

    def is_unchanged(self, row: StagedRecord) -> bool:
        """Whether the vendor sent the very same last time."""
        member = self.of(row)
        return bool(member and member.digest == row.digest and not (row.deleted or row.edited_at))

    def as_sent(self, member: Member | None, incoming: Record) -> Record:
        """A title list says nothing of a title that the vendor has described, but for its links."""
        if member is None or member.brief or not self.batch.brief:
            if member and self.gathers(member, incoming):
                incoming = providers.with_other_providers(incoming, Record.unpack(member.data))
            return without_foreign_links(incoming, self.batch.overlay_rules)
        base, links = Record.unpack(member.data), list(filter(address_of, incoming.fields))
        fields = [field for field in base.fields if not (links and address_of(field))]
        for link in links:
            same = (field for field in base.fields if address_of(field) == address_of(link))
            fields.insert(place_for(link.tag, [each.tag for each in fields]), next(same, link))
        return base.with_fields(fields)

    def gathers(self, member: Member, incoming: Record) -> bool:
        """Whether the record speaks only for the providers whose links it has."""
        if self.batch.complete or self.batch.brief:
            return False
        as_new, base = incoming.leader[5:6] == "n", Record.unpack(member.data)
        return member.gathered or (as_new and providers.is_other_providers_copy(base, incoming))

    def links_that_stay(self, row: StagedRecord) -> list[Field]:
        """The member's links that a withdrawal of only some of them leaves."""
        member = self.of(row)
        if member is None or not row.deleted or row.absent:
            return []
        return providers.not_withdrawn(Record.unpack(member.data), row.record)
