"""A source whose records are imported, reported and undone one by one."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from core.jobs.lease import Lease
from imports.models import Job
from imports.refusal import Outdated
from imports.sources.interface import Source
from imports.staging import rematch
lazy from imports.commit import reverting
lazy from imports.commit.forecast import forecast
lazy from imports.reports import lines


class RowSource(Source):
    def require_as_shown(self, shown: str) -> None:
        rematch.before_approval(self.batch)
        now = forecast(self.batch)
        if shown != now.fingerprint:
            message = _(
                "Nothing was imported: the batch has changed since you saw it. Now %(added)d would "
                "be added, %(replaced)d overlaid, %(unchanged)d left unchanged, %(withdrawn)d "
                "withdrawn, %(ignored)d skipped and %(waiting)d left waiting."
            )
            names = ("added", "replaced", "unchanged", "withdrawn", "ignored", "waiting")
            raise Outdated(message % {name: getattr(now, name) for name in names})

    def undo(self, lease: Lease[Job]) -> None:
        reverting.revert(lease)

    def report(self, format: str) -> Iterator[bytes]:
        return (lines.as_csv if format == "csv" else lines.as_jsonl)(self.batch)
