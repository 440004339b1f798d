"""What undoing a batch would do, and what it would leave alone."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from django.db.models import Count, Exists, OuterRef, Q
from django.urls import reverse
from django.utils.translation import gettext as _

from catalog.models import CatalogRecord, RecordVersion, Reliance
from imports.commit.undo_conflicts import Conflict, batch_names, find_conflicts, holding_up_groups
from imports.models import Batch
from imports.sources.interface import source_of
from records.record import Record
from records.summary import summarise

CHUNK = 500
EXAMPLES = 10


@dataclass(frozen=True, slots=True)
class Example:
    record_id: int
    title: str
    why: str

    @property
    def url(self) -> str:
        return reverse("admin:catalog_catalogrecord_change", args=[self.record_id])


@dataclass(frozen=True, slots=True)
class UndoForecast:
    """The first three count the changes that would be taken back, by what the batch did."""

    added: int
    replaced: int
    removed: int
    left_alone: int
    examples: list[Example]
    later_batches: list[Batch]
    relied_on: int

    @property
    def total(self) -> int:
        return self.added + self.replaced + self.removed


def forecast_undo(batch: Batch) -> UndoForecast:
    counts = Counter(dict(batch.changes.values_list("action").annotate(Count("id")).order_by()))
    left_alone = 0
    first: list[Conflict] = []
    later: set[int] = set()
    for versions in _in_doubt(batch):
        conflicts = find_conflicts(versions, whole_batch=True)
        staying = {conflict.version for conflict in conflicts}
        if source_of(batch).undone_in_groups:
            conflicts = holding_up_groups(conflicts)
            groups = {conflict.version.position for conflict in conflicts}
            staying.update(version for version in versions if version.position in groups)
        counts.subtract(version.action for version in staying)
        left_alone += len(conflicts)
        first += conflicts[: EXAMPLES - len(first)]
        later.update(batch_id for conflict in conflicts for batch_id in conflict.batch_ids)
    return UndoForecast(
        added=counts[RecordVersion.Action.ADDED],
        replaced=counts[RecordVersion.Action.REPLACED],
        removed=counts[RecordVersion.Action.REMOVED],
        left_alone=left_alone,
        examples=_examples(first),
        later_batches=list(Batch.objects.filter(pk__in=later - {batch.pk})),
        relied_on=batch.reliances.count(),
    )


def _in_doubt(batch: Batch) -> Iterator[list[RecordVersion]]:
    """Chunks of versions, newest first, without the many that nothing has come after."""
    record_id, version_id = OuterRef("record_id"), OuterRef("id")
    touched = batch.changes.filter(
        Exists(RecordVersion.objects.filter(record_id=record_id, id__gt=version_id))
        | Exists(Reliance.objects.filter(record_id=record_id, clock__gte=version_id))
        | Exists(CatalogRecord.objects.filter(pk=record_id, locked=True))
        # What keeps a removed record from coming back may be on another record.
        | Q(action=RecordVersion.Action.REMOVED)
    )
    # A group, or the changes to one record, must be judged together.
    unit = "position" if source_of(batch).undone_in_groups else "record_id"
    units: dict[int, list[int]] = {each: [] for each in touched.values_list(unit, flat=True)}
    if not units:
        return
    # One pass: asked for each chunk's units, SQLite would read all the batch's changes each time.
    for each, pk in batch.changes.values_list(unit, "id").iterator():
        if each in units:
            units[each].append(pk)
    together = [units[each] for each in sorted(units)]
    for start in range(0, len(together), CHUNK):
        ids = [pk for some in together[start : start + CHUNK] for pk in some]
        yield list(RecordVersion.objects.filter(pk__in=ids).order_by("-id"))


def _examples(conflicts: Sequence[Conflict]) -> list[Example]:
    names = batch_names(conflicts)
    ids = [conflict.version.record_id for conflict in conflicts]
    titles = dict(CatalogRecord.objects.filter(pk__in=ids).values_list("id", "title"))
    return [
        Example(n, titles.get(n) or _last_title(n) or _("[No title]"), conflict.sentence(names))
        for n, conflict in zip(ids, conflicts, strict=True)
    ]


def _last_title(record_id: int) -> str:
    last = RecordVersion.objects.filter(record_id=record_id).latest("id")
    return summarise(Record.unpack(last.before)).title if last.before else ""
