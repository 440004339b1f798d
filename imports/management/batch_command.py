"""Running a batch's job from the command line."""

from collections.abc import Mapping
from contextlib import ExitStack
from typing import Any

from django.core.management.base import CommandError

from core.cli import console
from core.processes import SecondProcess
from imports import job_kinds, jobs  # noqa: F401 (spares a search of the other apps for its kinds)
from imports.models import Batch, Job, Reason
from imports.refusal import Refusal
from imports.staging import pipeline
from matching.rules.rule import RuleError
from records.reading import UnreadableFile

RESULTS = {
    Job.Kind.LOAD: ("loaded", "invalid"),
    Job.Kind.REFRESH: ("added", "replaced", "unchanged", "removed", "conflicts"),
    Job.Kind.COMMIT: ("added", "replaced", "unchanged", "ignored", "waiting", "withdrawn"),
    Job.Kind.REVERT: ("restored", "removed", "conflicts"),
    Job.Kind.SEARCH: ("groups",),
    Job.Kind.MERGE: ("added", "replaced", "unchanged", "ignored", "waiting", "merged", "removed"),
}
PROBLEMS_SHOWN = 10


class Command(console.Command):
    def execute(self, *args: Any, **options: Any) -> Any:
        try:
            return super().execute(*args, **options)
        except (Refusal, RuleError, UnreadableFile) as error:
            raise CommandError(str(error)) from error

    def batch(self, number: int) -> Batch:
        if batch := Batch.objects.filter(pk=number).first():
            return batch
        raise CommandError(f"There is no batch {number}. `dovetail batches` lists them.")

    def run(self, job: Job) -> dict[str, int]:
        """Carry the job out here and now, and return its counts."""
        with ExitStack() as stack:
            if pipeline.worth_sharing(job):
                stack.enter_context(SecondProcess()).submit(pipeline.assist, job.pk)
            show = stack.enter_context(console.progress_bar())
            jobs.run(job, lambda now: show(now.get_phase_display(), now.done, now.total))
        if job.state != Job.State.DONE:
            raise CommandError(
                f"{job} did not finish. {job.error or 'Somebody stopped it.'} "
                f"Continue with `dovetail resume {job.batch_id}`."
            )
        if job.kind == Job.Kind.STAGE:
            batch = job.own_batch
            if holdings := batch.holdings():
                self.note(f"{holdings:,} of the invalid are holdings records, and will be skipped.")
            if held := batch.records.filter(reason__in=[Reason.TRUNCATED, Reason.UNREAD]).first():
                self.note(f"Its withdrawals wait for review. {held.get_reason_display()}")
            return {"batch": batch.pk, "records": batch.total, **batch.counts()}
        return {name: job.result.get(name, 0) for name in RESULTS[Job.Kind(job.kind)]}

    def note_problems(self, batch: Batch) -> None:
        for line in batch.notes.splitlines():
            self.note(f"{batch.file_name}: {line}")
        damaged = batch.records.exclude(problem="").order_by("position")
        for problem in damaged.values_list("problem", flat=True)[:PROBLEMS_SHOWN]:
            self.note(f"{batch.file_name}: {problem}")
        if batch.encoding_samples:
            self.note(f"{batch.file_name}: the encoding is in doubt. To choose, give one of these:")
            for sample in batch.encoding_samples:
                self.note("  --encoding {encoding:<14}{text}".format_map(sample))
        unshown = max(0, damaged.count() - PROBLEMS_SHOWN)
        warned = batch.records.filter(warned=True).count()
        for count, what in ((unshown, "more damaged"), (warned, "read with a warning")):
            if count:
                self.note(f"{batch.file_name}: {count:,} {what}; see `dovetail report {batch.pk}`.")

    def tell(self, heading: str, counts: Mapping[str, int], *, as_json: bool) -> None:
        listed = ", ".join(f"{count:,} {name}" for name, count in counts.items() if name != "batch")
        self.answer(counts, f"{heading}: {listed}.", as_json=as_json)
