"""The kinds of job that follow the library system, or write to it."""

from functools import partial

from catalog.indexing.pending_words import merged_alongside
from core.jobs.kinds import register
from core.jobs.lease import Lease
from ils.connection.sync_job import Sync
from ils.koha.send_job import Send
from ils.refresh import exports, loading
from imports.culprits import Kind, Span, in_file
from imports.job_kinds import BatchHandler
from imports.models import Batch, Job


@register
class Load(BatchHandler):
    kind, label = Job.Kind.LOAD, Job.Kind.LOAD.label
    permission = "imports.load_catalog"
    end_state = Batch.State.COMMITTED
    second_processes = loading.AHEAD

    def work(self, lease: Lease[Job]) -> None:
        with merged_alongside():
            loading.load(lease)

    def in_hand(self, job: Job, lease: Lease[Job]) -> Span | None:
        if job.phase != Job.Phase.READING:
            return None
        return job.cursor + 1, job.cursor + (1 + loading.AHEAD) * loading.CHUNK

    def culprit_in(self, job: Job, span: Span, kind: Kind) -> str:
        return in_file(job.own_batch, span, kind, partial(loading.add_chunk, job))


@register
class Refresh(BatchHandler):
    kind, label = Job.Kind.REFRESH, Job.Kind.REFRESH.label
    permission = "imports.load_catalog"
    end_state = Batch.State.COMMITTED

    def work(self, lease: Lease[Job]) -> None:
        exports.refresh(lease)

    def in_hand(self, job: Job, lease: Lease[Job]) -> Span | None:
        return (job.cursor + 1, job.cursor + exports.CHUNK) if job.done < job.total else None

    def culprit_in(self, job: Job, span: Span, kind: Kind) -> str:
        return in_file(job.own_batch, span, kind, partial(exports.follow_chunk, job))


register(Sync)
register(Send)
