"""The kind of job that works on the catalogue itself: rebuilding its indexes."""

from datetime import timedelta

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from catalog.indexing import reindexing
from catalog.models import CatalogRecord, Ledger
from core.jobs import runner
from core.jobs.kinds import Handler, register
from core.jobs.lease import Lease
from core.jobs.models import BaseJob, all_jobs

INDEXING = "indexing"
KEPT_FOR = timedelta(days=1)


@register
class Rebuild(Handler[BaseJob]):
    """Each index records how far it is built, so the job needs no cursor and others can join in."""

    kind, label = "rebuild", _("Rebuilding indexes")
    phases = {INDEXING: _("Indexing")}
    permission = "catalog.change_index"

    def work(self, lease: Lease[BaseJob]) -> None:
        if not lease.job.phase:
            with lease.checkpoint():
                lease.begin(INDEXING, CatalogRecord.objects.count())
        while reindexing.pending():
            with lease.checkpoint() as job:
                job.done = min(job.done + reindexing.step(), job.total)

    def finish(self, job: BaseJob) -> None:
        job.done, job.expires_at = job.total, timezone.now() + KEPT_FOR
        job.save(update_fields=["done", "expires_at"])
        # An index that changed after the last chunk found this job running, and counts on it.
        Ledger.lock()
        if reindexing.pending():
            runner.enqueue(all_jobs().create(kind=self.kind))


@transaction.atomic
def rebuild_job() -> BaseJob:
    """The one unfinished rebuild, queued again if it had halted, or else a new one."""
    Ledger.lock()
    job = all_jobs().filter(kind=Rebuild.kind).exclude(state=BaseJob.State.DONE).first()
    if job is None:
        return all_jobs().create(kind=Rebuild.kind)
    return runner.retry(job) if job.halted else job
