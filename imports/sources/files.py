"""A vendor's file of records, or its title list."""

from collections.abc import Iterator, Sequence
from typing import Any, BinaryIO

from django.utils.translation import gettext as _

from imports.models import Action, Batch, ImportSettings, StagedRecord
from imports.refusal import Refusal
from imports.sources import choosing
from imports.sources.rows import RowSource
from imports.staging.planning import Merged, Planner
from matching.rules.rule import Rule
from records.reading import Entry, Problem, Sample
from records.record import Record
lazy from records.lists import reading as lists


class VendorFile(RowSource):
    name, kind = "file", Batch.Kind.IMPORT

    @classmethod
    def columns(cls, settings: ImportSettings) -> dict[str, Any]:
        if settings.complete:
            raise Refusal(_("Only a collection has a complete set. Name the collection."))
        return {"own_records": settings.own_records, "deletes": settings.deletes}

    def name_under(self, rule: Rule) -> str:
        return self.name if self.batch.own_records else choosing.for_rule(rule)

    def read(self, stream: BinaryIO, notes: list[str] | None = None) -> Iterator[Entry | Problem]:
        if not self.batch.brief:
            return super().read(stream, notes)
        encoding = self.batch.encoding or None
        return lists.read_list(stream, columns=self.batch.columns, encoding=encoding)

    def encoding_samples(self, stream: BinaryIO) -> list[Sample]:
        read = lists.encoding_samples if self.batch.brief else super().encoding_samples
        return read(stream)

    def withdraws(self, row: StagedRecord) -> bool:
        return self.batch.deletes or super().withdraws(row)

    def planner(self, rows: Sequence[StagedRecord]) -> Planner:
        return (ListPlanner if self.batch.brief else Planner)(self.batch, rows)


class ListPlanner(Planner):
    """A title list's records describe nothing, so they bring only links and numbers."""

    def overlay_action(self, row: StagedRecord) -> Action:
        return Action.KEEP

    def merged(self, row: StagedRecord, existing: Record, incoming: Record, keep: bool) -> Merged:
        return super().merged(row, existing, incoming, keep=True)
