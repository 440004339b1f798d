"""What staging, review, approval, import and undo ask of a batch's source."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from types import MappingProxyType
from typing import Any, BinaryIO, ClassVar, NamedTuple

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from catalog.models import RecordVersion
from core.jobs.lease import Lease
from imports.models import Batch, ImportSettings, Job, StagedRecord
from imports.models.batch import SOURCES
from imports.staging.planning import Planner
from matching.engine.evidence import Evidence
from matching.rules.rule import Rule
from records.reading import Entry, Problem, Sample, encoding_samples, read
from records.record import Record
from records.summary import Summary
from records.withdrawals import is_withdrawal


class Words(NamedTuple):
    """What the screens call things. `states` has those that differ from a file's."""

    existing: StrOrPromise = _("Ours")
    incoming: StrOrPromise = _("Incoming")
    accept: StrOrPromise = _("Accept overlay")
    skip: StrOrPromise = _("Skip")
    keep_field: StrOrPromise = _("Keep ours")
    replaced: StrOrPromise = _("Our values that will be replaced")
    withdraw_many: StrOrPromise = _("Remove the withdrawn records that only this vendor supplies")
    states: Mapping[str, StrOrPromise] = MappingProxyType({})


class Unchanged(NamedTuple):
    """A record that has come just as last time, with how ours is listed."""

    member: str
    evidence: Evidence
    summary: Summary


class Source(ABC):
    """One batch's source. It is made afresh whenever it is needed, so it keeps no state."""

    name: ClassVar[str]
    kind: ClassVar[Batch.Kind]
    reading_job: ClassVar[Job.Kind] = Job.Kind.STAGE
    approval_job: ClassVar[Job.Kind | None] = Job.Kind.COMMIT
    """None if its records go straight into the catalogue."""
    reviews_rows: ClassVar[bool] = True
    has_rule: ClassVar[bool] = True
    """Without one, each row has a fixed target, and no other can be chosen."""
    only_rule_finds: ClassVar[bool] = True
    """Whether a change to the catalogue bears only on the rows that share a key of the rule's."""
    undone_in_groups: ClassVar[bool] = False
    """Whether the changes made at one position are undone together or not at all."""
    words: ClassVar[Words] = Words()
    overview_page: ClassVar[str] = "imports.views.batch.rows_page"
    approval_page: ClassVar[str] = "imports.views.approval.rows_page"

    def __init__(self, batch: Batch) -> None:
        self.batch = batch

    @classmethod
    def batches(cls) -> QuerySet[Batch]:
        return Batch.objects.filter(source_name=cls.name)

    @classmethod
    def columns(cls, settings: ImportSettings) -> dict[str, Any]:
        """What a new batch stores for this source. Raises `Refusal` for unfit settings."""
        return {}

    @property
    def matches_file(self) -> bool:
        """Whether it is a file that a rule matches, and so can be matched again or discarded."""
        return self.reviews_rows and self.has_rule

    def name_under(self, rule: Rule) -> str:
        """The source that the batch has once it is matched by this rule."""
        return self.name

    def read(self, stream: BinaryIO, notes: list[str] | None = None) -> Iterator[Entry | Problem]:
        batch = self.batch
        return read(
            stream, format=batch.format or None, encoding=batch.encoding or None, notes=notes
        )

    def encoding_samples(self, stream: BinaryIO) -> list[Sample]:
        return encoding_samples(stream)

    def unchanged(self, records: Mapping[int, Record]) -> dict[int, Unchanged]:
        """By position, the records that need neither matching nor a preview."""
        return {}

    def withdraws(self, row: StagedRecord) -> bool:
        return is_withdrawal(row.record)

    def identify(self, rows: Sequence[StagedRecord]) -> dict[int, Evidence]:
        """By position, what numbers say of some rows. The batch's rule is asked about the rest."""
        return {}

    def planner(self, rows: Sequence[StagedRecord]) -> Planner:
        """What merges these rows with their targets, and is told when they are imported."""
        return Planner(self.batch, rows)

    def explain(self, row: StagedRecord) -> str:
        """The row's verdict in a sentence, where the usual one would not do."""
        return ""

    def matched(self, lease: Lease[Job]) -> None:
        """Every row has its outcome. Settle what only the whole batch can tell."""

    def approved(self, lease: Lease[Job]) -> None:
        """The import is about to write its first record."""

    def undone(self, versions: Sequence[RecordVersion]) -> None:
        """These changes to the catalogue have just been taken back."""

    def release(self, positions: Collection[int] | None) -> list[int]:
        """Forget that these rows were imported, or all that have no change standing.

        Returns the positions that a later batch is in the way of.
        """
        return []

    def discarded(self, person: str) -> None:
        """The batch will never be imported. Raises `Refusal` if it may not go yet."""

    @abstractmethod
    def require_as_shown(self, shown: str) -> None:
        """Raise `Outdated` unless approval would do what the page with this fingerprint said."""

    @abstractmethod
    def undo(self, lease: Lease[Job]) -> None: ...

    @abstractmethod
    def report(self, format: str) -> Iterator[bytes]:
        """The batch's results as `csv` or `jsonl`."""


def source_of(batch: Batch) -> Source:
    source: Source = batch.source
    return source


def batches_whose(test: Callable[[type[Source]], bool]) -> QuerySet[Batch]:
    return Batch.objects.filter(source_name__in=[n for n, each in SOURCES.items() if test(each)])


def reviewed_batches() -> QuerySet[Batch]:
    """Those whose rows people review."""
    return batches_whose(lambda source: source.reviews_rows)
