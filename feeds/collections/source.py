"""A collection's file as a batch's source: its members need no matching."""

from collections.abc import Collection as Several
from collections.abc import Mapping, Sequence
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core.jobs.lease import Lease
from feeds.collections import finding, journal
from feeds.collections.planning import MemberPlanner
from feeds.models import Collection
from feeds.models.collection import LONGEST_NAME
from imports.models import ImportSettings, Job, Reason, StagedRecord
from imports.refusal import Refusal
from imports.sources.files import VendorFile
from imports.sources.interface import Unchanged, Words
from imports.staging.planning import Planner
from matching.engine.evidence import Evidence, Graded
from matching.rules.rule import Rule
from records.record import Record
lazy from feeds.collections import forgetting, whole_file


class CollectionFile(VendorFile):
    name = "collection"
    only_rule_finds = False
    words = Words(
        withdraw_many=_("Withdraw them: links, and records that are the collection's alone")
    )

    @classmethod
    def columns(cls, settings: ImportSettings) -> dict[str, Any]:
        name = " ".join(settings.collection.split())
        if settings.own_records:
            raise Refusal(
                gettext("Our own library system's records belong to no vendor's collection.")
            )
        if len(name) > LONGEST_NAME or not name.isprintable():
            raise Refusal(
                gettext("Name the collection in at most %d printable characters.") % LONGEST_NAME
            )
        collection = Collection.named(name)
        return {
            "collection": collection,
            "complete": settings.complete,
            "deletes": settings.deletes,
        }

    @property
    def holds(self) -> str:
        """What the file is, for the batch's page, unless it is new and changed records."""
        if self.batch.deletes:
            return gettext("withdrawals")
        return gettext("complete set") if self.batch.complete else ""

    def name_under(self, rule: Rule) -> str:
        return self.name

    def unchanged(self, records: Mapping[int, Record]) -> dict[int, Unchanged]:
        return {} if self.batch.deletes else finding.unchanged(Collection.of(self.batch), records)

    def withdraws(self, row: StagedRecord) -> bool:
        return row.absent or super().withdraws(row)

    def identify(self, rows: Sequence[StagedRecord]) -> dict[int, Evidence]:
        return finding.identify(Collection.of(self.batch), rows)

    def planner(self, rows: Sequence[StagedRecord]) -> Planner:
        return MemberPlanner(self.batch, rows)

    def explain(self, row: StagedRecord) -> str:
        if row.reason == Reason.OTHER_TITLE and row.doubt:
            differs = gettext("Differs in %(what)s") % {"what": Graded(row.doubt, "", 0).label}
            return f"{row.get_reason_display()} {differs}."
        if not row.absent:
            return ""
        if not self.batch.complete:
            why = gettext("The vendor has merged this title into another record of this file.")
        elif self.batch.deletes:
            why = gettext("The whole collection is withdrawn.")
        else:
            why = gettext("The complete set lacks this title.")
        return f"{why} {row.verdict_sentence}"

    def matched(self, lease: Lease[Job]) -> None:
        whole_file.settle(lease)

    def approved(self, lease: Lease[Job]) -> None:
        whole_file.hold_latecomers(lease)

    def release(self, positions: Several[int] | None) -> list[int]:
        return journal.undo(self.batch, positions)

    def discarded(self, person: str) -> None:
        forgetting.forget(self.batch, person)
