"""What `refresh` and `sync` have in common."""

import sys
from argparse import ArgumentParser
from collections.abc import Callable

from django.core.management.base import CommandError

from core.cli import console
from core.jobs import runner
from ils.refresh.arrival import COUNTS
from imports.management import batch_command
from imports.models import Job


class Command(batch_command.Command):
    def add_complete_options(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("--complete", action="store_true", help="also remove the records that it lacks")
        add("--yes", action="store_true", help="do not ask before removing over a tenth")
        self.add_json_option(parser)

    def carry_out(self, job: Job, allow: Callable[[int], Job], *, yes: bool) -> Job:
        """Run the job. If it asks before removing, `allow(count)` gives the job that goes on."""
        while True:
            with console.progress_bar() as show:
                runner.run(job, lambda now: show(now.get_phase_display(), now.done, now.total))
            if job.state == Job.State.DONE:
                return job
            count = job.result.get("held_removals")
            if not count or count <= (job.arguments.get("allowed") or 0):
                cause = job.error or "Somebody stopped it."
                raise CommandError(f"{job} did not finish. {cause} Run it again to go on.")
            if not yes and not self._agrees(job.error, count):
                raise CommandError(f"{job.error} To remove them, run it again with --yes.")
            job = allow(count)

    def _agrees(self, why: str, count: int) -> bool:
        if not sys.stdin.isatty():
            return False
        self.stderr.write(f"{why} Remove {count:,} records? [y/N] ", str, ending="")
        return sys.stdin.readline().strip().casefold() in ("y", "yes")

    def tell_counts(self, heading: str, job: Job, *, as_json: bool) -> None:
        if batch := job.result.get("review_batch"):
            self.note(f"What was changed on both sides waits for review in batch {batch}.")
        if again := job.result.get("waiting_again"):
            self.note(f"{again:,} new records marked as loaded are not there, and wait again.")
        self.tell(heading, {name: job.result.get(name, 0) for name in COUNTS}, as_json=as_json)
