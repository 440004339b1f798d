"""Keeping what an import has made of a collection's members."""

from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import replace

from django.utils import timezone

from feeds.collections import providers
from feeds.collections.journal import Journal
from feeds.collections.members import NOT_TAKEN, Members
from feeds.models import Member
from imports.models import Action, Batch, StagedRecord
from imports.models.choices import WITHDRAWALS
from imports.staging.planning import Plan
from records.merging.claims import Claims, claims_after, described, fingerprints, in_numbering_of
from records.modification.template import Template
from records.record import Record


def record(members: Members, staged: Sequence[StagedRecord], plans: Mapping[int, Plan]) -> None:
    journal = Journal(members.batch, members.collection)
    for row in staged:
        if plan := plans.get(row.position):
            note = _note_withdrawn if row.action in WITHDRAWALS else _note_sent
            note(members, journal, row, plan)
    journal.save()


def _note_withdrawn(members: Members, journal: Journal, row: StagedRecord, plan: Plan) -> None:
    member, rest = members.of(row), None
    if member and not plan.removes and (staying := members.links_that_stay(row)):
        rest, sent = copy(member), Record.unpack(member.data)
        going = set(providers.links_of(sent)).difference(staying)
        sent = sent.with_fields(field for field in sent.fields if field not in going)
        rest.data, rest.digest, rest.gathered = sent.pack(), sent.digest, True
        rest.last_batch_id = members.batch.pk
    if member:
        journal.change(row.position, member, rest)


def _note_sent(members: Members, journal: Journal, row: StagedRecord, plan: Plan) -> None:
    batch = members.batch
    key, earlier = members.found[row.position]
    existing, result, action = plan.existing, plan.result, row.action
    member = members.of(row) if existing else None
    if member and (members.is_unchanged(row) or action is Action.IGNORE):
        journal.seen(member)
        return
    incoming = unedited = _unedited(batch, row)
    if numbering := members.system.numbering_of(incoming):
        incoming = numbering.without_foreign(incoming)
    gathers = bool(member and members.gathers(member, incoming))
    sent = members.as_sent(member, incoming)
    taken = action is not Action.IGNORE
    adopting = (member is None or member.digest == NOT_TAKEN) and all(
        each.brief for each in members.others(row)
    )
    claims = members.claims(row) if existing else Claims()
    # A field that a reviewer kept against the vendor is ours from now on.
    kept = fingerprints(row.field_choices[0]).values()
    claims = replace(claims, owned=claims.owned.difference(kept))
    if member:
        _base, claims = in_numbering_of(sent, Record.unpack(member.data), claims)
    adopting = adopting and not batch.brief and action is Action.REPLACE
    claims = claims_after(claims, existing, sent, result, adopting=adopting)
    # What an edit took out was the vendor's too, so that its next change to it is disputed.
    edited = set(described(sent)).intersection(unedited.fields).difference(row.record.fields)
    owned = claims.owned.union(m for f, m in fingerprints(described(sent)).items() if f in edited)
    now = Member(
        collection=members.collection,
        key=key,
        record_id=row.record_id or 0,
        brought=member.brought and member.record_id == row.record_id if member else not existing,
        brief=batch.brief and (member is None or member.brief),
        digest=(sent if gathers else unedited).digest if taken else NOT_TAKEN,
        gathered=gathers or row.gathered,
        owned=" ".join(sorted(owned)),
        shared=" ".join(sorted(claims.shared)),
        data=sent.pack(),
        last_batch_id=batch.pk,
    )
    # Taken as another title, it leaves the member under the old number as it is.
    replaced = earlier if member or (earlier and earlier.key == key) else None
    journal.change(row.position, replaced, now)


def _unedited(batch: Batch, row: StagedRecord) -> Record:
    """The record as the vendor sent it, and as the batch's template makes it every time."""
    came, dump = row.received_record, batch.template_dump
    if not (row.edited_at and row.received and came):
        return row.record
    today = timezone.localdate(batch.created_at)
    came = Template.load(dump).apply(came, today=today) if dump else came
    return providers.with_other_providers(came, row.record) if row.gathered else came
