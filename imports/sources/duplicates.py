"""A search for duplicates. It has no file: it holds groups of records, which approval merges."""

from collections.abc import Iterator

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core.jobs.lease import Lease
from imports.models import Batch, Job
from imports.refusal import Outdated
from imports.sources.interface import Source, Words
lazy from imports.duplicates import merging, reports


class DuplicateSearch(Source):
    name, kind = "duplicates", Batch.Kind.DUPLICATES
    reading_job, approval_job = Job.Kind.SEARCH, Job.Kind.MERGE
    reviews_rows, undone_in_groups = False, True
    words = Words(
        states={
            Batch.State.STAGING: Job.Kind.SEARCH.label,
            Batch.State.STAGED: _("Not merged yet"),
            Batch.State.COMMITTING: Job.Kind.MERGE.label,
            Batch.State.COMMITTED: _("Merged"),
        }
    )
    overview_page = "imports.views.duplicates.overview"
    approval_page = "imports.views.duplicates.confirm"

    def require_as_shown(self, shown: str) -> None:
        if shown != merging.forecast(self.batch).fingerprint:
            raise Outdated(gettext("Nothing was merged: the batch has changed since you saw it."))

    def undo(self, lease: Lease[Job]) -> None:
        merging.unmerge(lease)

    def report(self, format: str) -> Iterator[bytes]:
        return (reports.removed_as_csv if format == "csv" else reports.as_jsonl)(self.batch)
