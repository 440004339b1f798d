"""The library system's exports, which go into the catalogue unreviewed."""

from collections.abc import Sequence

from django.utils.translation import gettext_lazy as _

from catalog.models import RecordVersion
from imports.models import Batch, Job
from imports.sources.interface import Words
from imports.sources.rows import RowSource
lazy from ils.refresh import undoing


class SystemSource(RowSource):
    """A source whose records tell us what the library system has."""

    def undone(self, versions: Sequence[RecordVersion]) -> None:
        if followed := [each for each in versions if each.system_before is not None]:
            undoing.undone(self.batch, followed)


class Load(SystemSource):
    name, kind = "load", Batch.Kind.LOAD
    reading_job, approval_job = Job.Kind.LOAD, None
    reviews_rows = has_rule = False


class Refresh(Load):
    name, kind = "refresh", Batch.Kind.REFRESH
    reading_job = Job.Kind.REFRESH
    words = Words(states={Batch.State.COMMITTED: _("Refreshed")})
