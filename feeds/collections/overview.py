"""What a collection holds, what cancelling it would lose, and withdrawing it whole."""

from collections import defaultdict
from dataclasses import dataclass

from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet

from catalog.models import CatalogRecord
from feeds.collections import finding
from feeds.collections.source import CollectionFile
from feeds.models import Collection, Member
from imports.intake import receiving
from imports.models import Batch, Job, OverlaySet
from imports.refusal import Refusal
from matching.rules.shipped import default_rule
from records.messages import Message
from records.record import Record


@dataclass(frozen=True, slots=True)
class Overlap:
    """`only_here` are the titles that no other collection supplies."""

    titles: int
    only_here: int
    others: list[tuple[Collection, int]]


def titles(collection: Collection, *, only_here: bool = False) -> QuerySet[Member]:
    members = collection.members.defer("data", "owned", "shared")
    if not only_here:
        return members
    ours, others = _records_by_collection(collection)
    elsewhere = set().union(*others.values())
    return members.filter(record_id__in=[old for old, now in ours.items() if now not in elsewhere])


def _records_by_collection(collection: Collection) -> tuple[dict[int, int], dict[int, set[int]]]:
    """What each of its members' records is now, after any merge, and the other collections'."""
    held = CatalogRecord.objects.filter(pk=OuterRef("record_id"))
    merged = finding.present(
        set(Member.objects.exclude(Exists(held)).values_list("record_id", flat=True))
    )
    ours, others = {}, defaultdict[int, set[int]](set)
    for collection_id, record_id in Member.objects.values_list(
        "collection", "record_id"
    ).iterator():
        now = merged[record_id][0] if record_id in merged else record_id
        if collection_id == collection.pk:
            ours[record_id] = now
        else:
            others[collection_id].add(now)
    return ours, others


def matching(members: QuerySet[Member], words: str) -> QuerySet[Member]:
    """By the vendor's number, or by part of the title."""
    named = CatalogRecord.objects.filter(pk=OuterRef("record_id"), title__icontains=words)
    return members.filter(key=words) | members.filter(Exists(named))


def overlap(collection: Collection) -> Overlap:
    ours, theirs = _records_by_collection(collection)
    counts = {pk: len(records.intersection(ours.values())) for pk, records in theirs.items()}
    others = [(each, counts[each.pk]) for each in Collection.objects.all() if counts.get(each.pk)]
    return Overlap(
        collection.members.count(),
        titles(collection, only_here=True).count(),
        sorted(others, key=lambda each: -each[1]),
    )


@transaction.atomic
def withdraw_whole(collection: Collection, person: str) -> Job:
    """A job that stages a withdrawal of every member. Nothing changes until that is approved."""
    collection = Collection.objects.select_for_update().get(pk=collection.pk)
    first = collection.members.order_by("id").first()
    if first is None:
        raise Refusal(Message("%(collection)s has no titles to withdraw.", collection=collection))
    under_way = Job.objects.filter(batch__in=collection.batches.filter(complete=True, deletes=True))
    if job := under_way.filter(kind=Job.Kind.STAGE, state__in=Job.ACTIVE).first():
        return job
    batch = Batch.objects.create(
        file_name=Message("Withdrawal of %(collection)s", collection=collection),
        person=person,
        source_name=CollectionFile.name,
        collection=collection,
        complete=True,
        deletes=True,
        overlay_dump=OverlaySet.default_rules().dump(),
        **receiving.adopt(default_rule(Record.unpack(first.data).record_type)),
    )
    return Job.objects.create(
        batch=batch, kind=Job.Kind.STAGE, person=person, phase=Job.Phase.MATCHING
    )
