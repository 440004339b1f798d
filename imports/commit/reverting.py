"""Taking a batch's changes back, newest first, and leaving alone what is in conflict."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial

from django.db import transaction
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from catalog.indexing.prepared import Prepared
from catalog.models import Ledger, RecordVersion
from catalog.writer import Cause, Origin, clock, prepare, write
from core.jobs.ahead import worked_ahead
from core.jobs.lease import Lease
from imports.commit.undo_changes import Undoing
from imports.commit.undo_conflicts import batch_names, find_conflicts
from imports.models import Action, Batch, Job, StagedRecord, Status
from imports.refusal import Refusal
from imports.review import decisions
from imports.sources.interface import source_of
from records.messages import Message

CHUNK = 1000

_NOT_IMPORTED = {"status": "", "record_id": None, "conflict": False, "item_notes": ""}


def revert(lease: Lease[Job]) -> None:
    job, batch = lease.job, lease.job.own_batch
    if not job.phase:
        with lease.checkpoint():
            lease.begin(Job.Phase.WRITING, batch.changes.count(), cursor=clock() + 1)
            # First, so that an undo stopped half way leaves no row counting on what has gone.
            batch.reliances.delete()
            skipped = Q(status=Status.IGNORED, record_id=None)
            batch.records.filter(Q(status=Status.UNCHANGED) | skipped).update(**_NOT_IMPORTED)
    rehearse = partial(_rehearse, batch.pk)
    for span, ready in worked_ahead(rehearse, _spans(batch, job.cursor), lease.processes):
        with lease.checkpoint():
            versions = _versions(batch, span)
            for name, count in take_back(batch, versions, job.person, ready).items():
                job.tally(name, count)
            job.done += len(versions)
            job.cursor = span[0]
    with lease.checkpoint():
        job.cursor = 0
        idle = batch.records.filter(status__in=[Status.UNCHANGED, Status.IGNORED])
        idle.filter(conflict=False).update(**_NOT_IMPORTED)
        Ledger.lock()
        if blocked := source_of(batch).release(None):
            job.tally("conflicts", len(blocked))
        for start in range(0, len(blocked), CHUNK):
            rows = batch.records.filter(position__in=blocked[start : start + CHUNK])
            rows.update(status=Status.UNCHANGED, conflict=True)


def _spans(batch: Batch, below: int) -> Iterator[tuple[int, int]]:
    """The lowest and the highest id in each chunk of the batch's changes, newest first."""
    newest = batch.changes.order_by("-id").values_list("id", flat=True)
    while ids := list(newest.filter(id__lt=below)[:CHUNK]):
        below = ids[-1]
        yield below, ids[0]


def _versions(batch: Batch, span: tuple[int, int]) -> list[RecordVersion]:
    return list(batch.changes.filter(id__range=span).order_by("-id"))


def _rehearse(batch_id: int, span: tuple[int, int]) -> Prepared:
    versions = _versions(Batch.objects.get(pk=batch_id), span)
    staying = {conflict.version for conflict in find_conflicts(versions, whole_batch=True)}
    free = [version for version in versions if version not in staying]
    return prepare(list(filter(None, map(Undoing(free).change, free))))


@transaction.atomic
def revert_one(staged: StagedRecord, person: str) -> None:
    """Take back what one record did, and mark it to be skipped so that it does not come back."""
    batch = staged.batch
    decisions.lock(batch)
    if not batch.records.filter(pk=staged.pk).exclude(status="").exists():
        raise Refusal(_("This record is not imported, so there is nothing to undo."))
    Ledger.lock()
    versions = list(batch.changes.filter(position=staged.position).order_by("-id"))
    if conflicts := find_conflicts(versions, whole_batch=False):
        raise Refusal(
            _(
                "The catalogue record has been used, changed or locked since, so it was left "
                "alone. %(why)s You can restore any version from its own page."
            )
            % {"why": conflicts[0].sentence(batch_names(conflicts))}
        )
    restore(batch, versions, person)
    if source_of(batch).release([staged.position]):
        raise Refusal(_("A later file of the collection has this title. Undo that batch first."))
    batch.reliances.filter(position=staged.position).delete()
    batch.records.filter(pk=staged.pk).update(
        **_NOT_IMPORTED, decision=Action.IGNORE, decided_by=person, decided_at=timezone.now()
    )


@transaction.atomic(savepoint=False)
def take_back(
    batch: Batch, versions: Sequence[RecordVersion], person: str, ready: Prepared | None = None
) -> Counter[str]:
    """Undo these versions, given newest first. Counts `restored`, `removed` and `conflicts`.

    A change in conflict stays revertible, for another try once the obstacle has gone.
    """
    Ledger.lock()
    staying = {conflict.version for conflict in find_conflicts(versions, whole_batch=True)}
    free = [version for version in versions if version not in staying]
    counts = restore(batch, free, person, ready)
    undone, kept = ([each.position or 0 for each in some] for some in (free, staying))
    source_of(batch).release(undone)
    batch.records.filter(position__in=undone).update(**_NOT_IMPORTED)
    batch.records.filter(position__in=kept).update(conflict=True)
    return counts + Counter(conflicts=len(staying))


def restore(
    batch: Batch, versions: Sequence[RecordVersion], person: str, ready: Prepared | None = None
) -> Counter[str]:
    """Put back what was there before versions that were found free, under the ledger's lock."""
    changes = list(filter(None, map(Undoing(versions).change, versions)))
    note = Message("Undo of %(file)s", file=batch.file_name)
    write(changes, Cause(person, note, batch.pk, origin=Origin.UNDO), ready=ready)
    RecordVersion.objects.filter(pk__in=[each.pk for each in versions]).update(revertible=False)
    source_of(batch).undone(versions)
    # Following the library system can take two versions for one record.
    firsts = {(each.record_id, each.position): each for each in versions}.values()
    return Counter("removed" if each.before is None else "restored" for each in firsts)
