"""What only a whole file can tell of a collection: titles renumbered, repeated, merged or gone."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import batched

from django.db.models import Count, Min, Q
from django.utils import timezone

from core.jobs.lease import Lease
from feeds.collections import finding, merged, providers
from feeds.models import Collection, Member
from imports.intake import unpacking
from imports.models import Action, Batch, Job, Outcome, Reason, StagedRecord
from imports.staging import assessment
from imports.staging.assessment import Assessor
from imports.staging.rematch import DECISION_COLUMNS
from records.items.fields import has_items
from records.merging.claims import described
from records.messages import Message, lines
from records.reading import Entry
from records.record import Record

CHUNK = 500
MOST_UNASKED = 10


def settle(lease: Lease[Job]) -> None:
    batch = lease.job.own_batch
    assessor = Assessor(batch)
    renumbered = finding.renumbered(Collection.of(batch), batch)
    for positions in batched(sorted(renumbered), CHUNK, strict=False):
        with lease.checkpoint():
            rows = list(batch.records.filter(position__in=positions))
            for row in rows:
                row.member = renumbered[row.position]
            assessor.assess(rows)
            assessment.save(rows)
    repeated = _repeated_keys(batch)
    for keys in batched(repeated, CHUNK, strict=False):
        with lease.checkpoint():
            _gather_providers(assessor, keys)
    for members in _unnamed(batch, None if batch.complete else merged.survivors(batch)):
        with lease.checkpoint():
            assessment.save(_add_absent(assessor, members))
    with lease.checkpoint():
        _hold_if_cut_short(batch)
        if repeated:
            _flag_repeated_numbers(batch)


def hold_latecomers(lease: Lease[Job]) -> None:
    """An earlier file, approved since this set was staged, may have added titles that it lacks."""
    batch = lease.job.own_batch
    for members in _unnamed(batch, None) if batch.complete else ():
        assessor = Assessor(batch)
        with lease.checkpoint():
            rows = _add_absent(assessor, members)
            for row in rows:
                row.send_to_review(Reason.JOINED_SINCE)
            assessment.save(rows)


def _repeated_keys(batch: Batch) -> list[str]:
    keys = Counter(batch.records.values_list("member", flat=True))
    return [key for key, count in keys.items() if key and count > 1]


def _gather_providers(assessor: Assessor, keys: Sequence[str]) -> None:
    """Give each copy of a record that came once for each provider the links of the others.

    A later copy that brings nothing else is then skipped.
    """
    open_rows = assessor.batch.records.filter(member__in=keys, status="", decision="")
    copies: dict[tuple[str, bool], list[StagedRecord]] = defaultdict(list)
    for row in open_rows.filter(absent=False).order_by("position"):
        copies[row.member, row.deleted].append(row)
    gathering, spent = [], []
    for first, *later in copies.values():
        came, whole = first.received_record or first.record, first.record
        others = [
            e
            for e in later
            if providers.is_other_providers_copy(came, e.received_record or e.record)
        ]
        for row in others:
            whole = providers.with_other_providers(whole, row.record)
        for row in [first, *others] if others else ():
            given = set(described(row.record)) <= set(whole.fields)
            if row is first or not given or has_items(row.record):
                gathering.append(row)
                if not row.gathered:  # Or matching again would undo an edit to its links.
                    row.rewrite(providers.with_other_providers(row.record, whole))
                row.gathered = True
            else:
                spent.append(row)
                _skip_as_given(row, first.position)
    assessor.assess(gathering)
    assessment.save(gathering, (*assessment.COLUMNS, "data", "digest", "received", "gathered"))
    assessment.save(spent, (*assessment.COLUMNS, "warnings", "warned", *DECISION_COLUMNS))


def _skip_as_given(row: StagedRecord, first: int) -> None:
    row.outcome, row.reason, row.repeats, row.proposed = Outcome.DUPLICATE, "", first, ""
    row.decision, row.decided_at, row.warned = Action.IGNORE, timezone.now(), True
    note = Message("Its links go to record %(position)d.", position=first)
    row.warnings = lines(dict.fromkeys([*row.warnings.splitlines(), note]))


def _unnamed(batch: Batch, among: Iterable[str] | None) -> Iterator[list[Member]]:
    """The members that no row names and whose records we hold, a chunk at a time."""
    members = Collection.of(batch).members
    named = set(batch.records.values_list("member", flat=True))
    keys = members.order_by("id").values_list("key", flat=True) if among is None else among
    for some in batched([key for key in keys if key not in named], CHUNK, strict=False):
        chunk = list(members.filter(key__in=some, last_batch_id__lt=batch.pk).order_by("id"))
        held = finding.present({member.record_id for member in chunk})
        if found := [member for member in chunk if member.record_id in held]:
            yield found


def _add_absent(assessor: Assessor, members: Sequence[Member]) -> list[StagedRecord]:
    """Rows that withdraw these members, after those of the file. Save them once they are judged."""
    rows = unpacking.append(assessor.batch, [Entry(0, Record.unpack(m.data)) for m in members])
    for row, member in zip(rows, members, strict=True):
        row.member, row.absent = member.key, True
    assessment.save(rows, ("absent",))
    assessor.assess(rows)
    return rows


def _hold_if_cut_short(batch: Batch) -> None:
    """Absence is no reason to withdraw when the set may have been cut short."""
    absent = batch.records.filter(absent__in=[True])  # In this form SQLite uses the index.
    if not batch.complete or batch.deletes or not (count := absent.count()):
        return
    if batch.records.filter(~Q(problem="") | Q(reason=Reason.CUT_SHORT)).exists():
        reason = Reason.UNREAD
    elif count > MOST_UNASKED and count * 10 > Collection.of(batch).members.count():
        reason = Reason.TRUNCATED
    else:
        return
    sure = absent.filter(status="", decision="", outcome=Outcome.MATCHED)
    sure.update(outcome=Outcome.REVIEW, reason=reason)


def _flag_repeated_numbers(batch: Batch) -> None:
    """One number can be only one member, however little its records are alike."""
    open_rows = batch.records.filter(status="", decision="", deleted=False).exclude(member="")
    counted = open_rows.values("member").annotate(n=Count("id"), first=Min("position"))
    for each in counted.filter(n__gt=1).order_by():
        later = open_rows.filter(member=each["member"], position__gt=each["first"])
        later.filter(outcome__in=[Outcome.NEW, Outcome.MATCHED], unchanged=False).update(
            outcome=Outcome.REVIEW, reason=Reason.SAME_NUMBER
        )
