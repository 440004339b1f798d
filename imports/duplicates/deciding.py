"""What people decide about a group, and what is suggested to them."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from catalog.models import CatalogRecord, LibrarySystem, SystemRecord
from catalog.writer import storable
from imports.duplicates.identifiers import system_number
from imports.models import Action, Batch, DuplicateGroup, DuplicateMember, StagedRecord
from imports.refusal import Refusal, require_idle, require_uncleaned
from imports.sources.interface import batches_whose
from records.items.fields import count_items
from records.merging.policies.duplicates import Combined, combine
from records.merging.rules import OverlayError
from records.messages import Message
from records.record import digest

Decision = DuplicateGroup.Decision
Rows = Mapping[int, CatalogRecord]

CHUNK = 200


@dataclass(frozen=True, slots=True)
class Choice:
    keeper: int
    others: tuple[int, ...]

    @classmethod
    def of(cls, keeper: int, ticked: Collection[int]) -> Choice:
        return cls(keeper, tuple(sorted(set(ticked) - {keeper})))

    @property
    def ids(self) -> tuple[int, ...]:
        return (self.keeper, *self.others)


def records_of(groups: Iterable[DuplicateGroup]) -> dict[int, CatalogRecord]:
    ids = [member.record_id for group in groups for member in group.members.all()]
    return CatalogRecord.objects.in_bulk(ids)


def fingerprint(rows: Rows) -> str:
    """Names the records as a page showed them."""
    return str(digest(repr(sorted((n, row.digest) for n, row in rows.items())).encode()))


def decision_stamp(group: DuplicateGroup) -> str:
    """Names the decision as a page showed it. Empty while there is none."""
    return group.decided_at.isoformat() if group.decided_at else ""


def standing_choice(group: DuplicateGroup, rows: Rows) -> Choice | None:
    """What was decided, or else the suggestion. None if no record is left."""
    members = [member for member in group.members.all() if member.record_id in rows]
    if group.keeper_id is not None and group.keeper_id in rows:
        return Choice.of(group.keeper_id, [each.record_id for each in members if each.included])
    unsure = (DuplicateMember.Doubt.BORDERLINE, DuplicateMember.Doubt.CHAIN)
    sure = [member for member in members if member.doubt not in unsure]
    ticked = [member.record_id for member in (sure if len(sure) > 1 else members)]
    numbered = set(
        SystemRecord.objects.numbered().filter(pk__in=ticked).values_list("id", flat=True)
    )
    keeper = max(ticked, key=lambda n: _claim(rows[n], n in numbered), default=None)
    return Choice.of(keeper, ticked) if keeper else None


def _claim(row: CatalogRecord, numbered: bool) -> tuple[bool, bool, bool, int, int]:
    """Locked, then numbered by the library system, then with items, then fullest, then oldest."""
    record = row.record
    items = count_items(record)
    return row.locked, numbered, items > 0, len(record.fields) - items, -row.pk


def preview(batch: Batch, choice: Choice, rows: Rows) -> Combined:
    if not all(record_id in rows for record_id in choice.ids):
        raise Refusal(Message("A record has been removed from the catalogue. Decide again."))
    if not choice.others:
        raise Refusal(Message("Tick at least one record besides the one to keep."))
    fixed = StagedRecord.objects.filter(batch__in=batches_whose(lambda source: not source.has_rule))
    if (
        fixed.filter(target_id__in=choice.others, status="")
        .exclude(decision=Action.IGNORE)
        .exists()
    ):
        raise Refusal(
            Message(
                "A conflict with the library system waits on a record. Settle it, and merge again."
            )
        )
    keeper, *others = (rows[record_id].record for record_id in choice.ids)
    if numbering := LibrarySystem.current().numbering_of(keeper):
        others = list(map(numbering.without_foreign, others))
    try:
        return combine(keeper, others, batch.overlay_rules)
    except OverlayError as error:
        raise Refusal(str(error)) from error


@transaction.atomic
def merge(group: DuplicateGroup, choice: Choice, seen: str, person: str, stamp: str = "") -> None:
    """`seen` is the records' `fingerprint`, and `stamp` that of the decision this one replaces."""
    _lock_group(group, stamp)
    rows = records_of([group])
    if seen != fingerprint(rows):
        raise Refusal(Message("A record has changed since this page was shown. Look again."))
    preview(group.batch, choice, rows)
    for member in group.members.all():
        member.included = member.record_id in choice.ids
        if row := rows.get(member.record_id):
            member.digest, member.control_number = row.digest, row.control_number
            member.system_number, member.title = (
                storable(system_number(row.record, LibrarySystem.current())),
                row.title,
            )
        member.save()
    record(group, Decision.MERGE, person, choice.keeper)


@transaction.atomic
def dismiss(group: DuplicateGroup, person: str, stamp: str = "") -> None:
    _lock_group(group, stamp)
    record(group, Decision.DISMISS, person)


@transaction.atomic
def take_back(group: DuplicateGroup, stamp: str) -> None:
    """Leave the group undecided again."""
    _lock_group(group, stamp)
    record(group, "", "")


def sure_and_undecided(batch: Batch) -> QuerySet[DuplicateGroup]:
    return batch.groups.filter(doubtful=False, decision="", obstacle="")


def accept_sure(batch: Batch, person: str) -> int:
    """Take the suggestion for each sure group whose records are as the search saw them."""
    accepted = last = 0
    while True:
        with transaction.atomic():
            _lock(batch)
            waiting = sure_and_undecided(batch).filter(number__gt=last)
            groups = list(waiting.prefetch_related("members")[:CHUNK])
            if not groups:
                return accepted
            rows, last = records_of(groups), groups[-1].number
            for group in groups:
                choice = standing_choice(group, rows)
                if choice and as_seen(group.members.all(), rows):
                    group.members.update(included=True)
                    record(group, Decision.MERGE, person, choice.keeper)
                    accepted += 1


def as_seen(members: Iterable[DuplicateMember], rows: Rows) -> bool:
    return all(m.record_id in rows and rows[m.record_id].digest == m.digest for m in members)


def record(group: DuplicateGroup, decision: str, person: str, keeper: int | None = None) -> None:
    group.decision, group.keeper_id, group.obstacle = decision, keeper, ""
    group.decided_by, group.decided_at = person, timezone.now() if decision else None
    group.save()


def _lock(batch: Batch) -> None:
    batch = Batch.objects.select_for_update().get(pk=batch.pk)
    require_idle(batch)
    require_uncleaned(batch)


def _lock_group(group: DuplicateGroup, stamp: str) -> None:
    _lock(group.batch)
    group.refresh_from_db()
    if group.merged:
        raise Refusal(Message("This group has been merged. Undo the merge to decide again."))
    if stamp == decision_stamp(group):
        return
    if not group.decision:
        raise Refusal(Message("Not saved: the decision was taken back after this page was shown."))
    raise Refusal(
        Message(
            "Not saved: %(person)s chose “%(decision)s” after this page was shown. Look again.",
            person=group.decided_by or _("somebody"),
            decision=group.get_decision_display(),
        )
    )
