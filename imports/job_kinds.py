"""The kinds of job that work on a batch, and the state in which each leaves it.

Their work is imported lazily, so that a command loads only what it runs.
"""

from typing import ClassVar

from django.conf import settings
from django.db.models import QuerySet

from catalog.indexing.pending_words import merged_alongside
from catalog.models import RecordVersion
from core.jobs import runner
from core.jobs.kinds import Handler, register
from core.jobs.lease import Lease
from imports.models import Batch, Job
from imports.refusal import Refusal
from imports.sources.interface import source_of
from imports.staging import pipeline
from matching.rules.rule import RuleError
from records.messages import Message
from records.reading import UnreadableFile
lazy from imports import culprits
lazy from imports.commit import committing, reverting
lazy from imports.culprits import Kind, Span
lazy from imports.duplicates import merging, searching

ASSISTANTS = 7


class BatchHandler(Handler[Job]):
    end_state: ClassVar[Batch.State]
    phases = dict(Job.Phase.choices)
    refusals = (Refusal, RuleError, UnreadableFile)

    def finish(self, job: Job) -> None:
        Batch.objects.filter(pk=job.own_batch.pk).update(state=self.end_state)

    def may_retry(self, job: Job) -> bool:
        return job == job.own_batch.last_job and not job.own_batch.cleaned_at

    def place(self, lease: Lease[Job]) -> str:
        # The lease's own copy may have run ahead in the transaction that was rolled back.
        span = self.in_hand(Job.objects.get(pk=lease.job.pk), lease)
        if span is None or span[0] > span[1]:
            return ""
        return Message("Records %(first)d to %(last)d", first=span[0], last=span[1])

    def in_hand(self, job: Job, lease: Lease[Job]) -> Span | None:
        """The records among which the trouble lies."""
        return None

    def culprit(self, lease: Lease[Job], kind: Kind) -> str:
        job = Job.objects.get(pk=lease.job.pk)
        span = self.in_hand(job, lease)
        return self.culprit_in(job, span, kind) if span else ""

    def culprit_in(self, job: Job, span: Span, kind: Kind) -> str:
        return ""


@register
class Stage(BatchHandler):
    kind, label = Job.Kind.STAGE, Job.Kind.STAGE.label
    permission = "imports.add_batch"
    end_state = Batch.State.STAGED

    def work(self, lease: Lease[Job]) -> None:
        pipeline.stage(lease)

    def finish(self, job: Job) -> None:
        """A batch that is matched again may have been imported in part."""
        state = Batch.State.COMMITTED if job.own_batch.can_undo else self.end_state
        Batch.objects.filter(pk=job.own_batch.pk).update(state=state)

    def taken_by_worker(self, job: Job) -> None:
        if pipeline.worth_sharing(job) and not getattr(settings, "CELERY_TASK_ALWAYS_EAGER", False):
            # Idle workers take these up. With none idle, the messages find the job done.
            for _number in range(ASSISTANTS):
                runner.send(job.pk, "imports.tasks.assist_staging")

    def in_hand(self, job: Job, lease: Lease[Job]) -> Span | None:
        match job.phase:
            case Job.Phase.READING if not lease.in_hand:
                return job.cursor + 1, job.cursor + pipeline.CHUNK
            case Job.Phase.KEYING:
                return job.cursor + 1, min(job.cursor + pipeline.CHUNK, job.own_batch.total)
            case Job.Phase.READING | Job.Phase.MATCHING if lease.in_hand:
                return lease.in_hand[0], min(lease.in_hand[1], job.own_batch.total)
        return None

    def culprit_in(self, job: Job, span: Span, kind: Kind) -> str:
        if job.phase == Job.Phase.READING and span[0] > job.cursor:
            return culprits.in_reading(job.own_batch, span, kind)
        search = culprits.in_keying if job.phase == Job.Phase.KEYING else culprits.in_matching
        return search(job.own_batch, span, kind)


@register
class Commit(BatchHandler):
    kind, label = Job.Kind.COMMIT, Job.Kind.COMMIT.label
    permission = "imports.commit_batch"
    end_state = Batch.State.COMMITTED
    second_processes = 2

    def work(self, lease: Lease[Job]) -> None:
        with merged_alongside():
            committing.commit(lease)

    def in_hand(self, job: Job, lease: Lease[Job]) -> Span | None:
        if job.phase != Job.Phase.WRITING:
            return None
        return job.cursor + 1, min(job.cursor + committing.CHUNK, job.own_batch.total)

    def culprit_in(self, job: Job, span: Span, kind: Kind) -> str:
        return culprits.in_import(job, span, kind)


@register
class Revert(BatchHandler):
    kind, label = Job.Kind.REVERT, Job.Kind.REVERT.label
    permission = "imports.revert_batch"
    end_state = Batch.State.REVERTED
    second_processes = 2

    def work(self, lease: Lease[Job]) -> None:
        with merged_alongside():
            source_of(lease.job.own_batch).undo(lease)

    def may_retry(self, job: Job) -> bool:
        """Even for a cleaned batch: undo needs only the versions."""
        return job == job.own_batch.last_job

    def in_hand(self, job: Job, lease: Lease[Job]) -> Span | None:
        if job.phase != Job.Phase.WRITING:
            return None
        positions = [each for each in self._due(job).values_list("position", flat=True) if each]
        return (min(positions), max(positions)) if positions else None

    def culprit_in(self, job: Job, span: Span, kind: Kind) -> str:
        grouped = source_of(job.own_batch).undone_in_groups
        return "" if grouped else culprits.in_undo(job, list(self._due(job)), kind)

    def _due(self, job: Job) -> QuerySet[RecordVersion]:
        return job.own_batch.changes.filter(id__lt=job.cursor).order_by("-id")[: reverting.CHUNK]


@register
class Search(BatchHandler):
    kind, label = Job.Kind.SEARCH, Job.Kind.SEARCH.label
    permission = "imports.review_batch"
    end_state = Batch.State.STAGED

    def work(self, lease: Lease[Job]) -> None:
        searching.search(lease)


@register
class Merge(BatchHandler):
    kind, label = Job.Kind.MERGE, Job.Kind.MERGE.label
    permission = "imports.commit_batch"
    end_state = Batch.State.COMMITTED

    def work(self, lease: Lease[Job]) -> None:
        merging.merge(lease)
