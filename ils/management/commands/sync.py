import time
from argparse import ArgumentParser
from functools import partial
from typing import Any

from core.jobs import runner
from core.jobs.models import silent_since
from ils.connection import syncing, turns
from ils.management import refresh_command
from imports.management.batch_command import PROBLEMS_SHOWN
from imports.models import Job


class Command(refresh_command.Command):
    help = "Follow the library system through the connection."

    def add_arguments(self, parser: ArgumentParser) -> None:
        self.add_complete_options(parser)

    def handle(self, *args: Any, complete: bool, **options: Any) -> None:
        job = self._start(complete)
        try:
            self.carry_out(job, partial(syncing.allow_removals, job), yes=options["yes"])
        finally:
            self._note_unread(job)
        self.tell_counts("Synced", job, as_json=options["json"])

    def _start(self, complete: bool) -> Job:
        """Wait for a sync that is at work elsewhere. One that nobody is working on gives way."""
        told = False
        while True:
            try:
                return syncing.start("", complete)
            except turns.Occupied as occupied:
                other = occupied.job
                if other.kind != turns.SYNC:
                    raise
            if other.state == Job.State.QUEUED or other.heartbeat < silent_since():
                runner.cancel(other)
                continue
            if not told:
                self.note("Waiting for the sync that is under way.")
            told = True
            time.sleep(0.5)

    def _note_unread(self, job: Job) -> None:
        shown = job.result.get("problems", [])[:PROBLEMS_SHOWN]
        for problem in shown:
            self.note(problem)
        if more := job.result.get("invalid", 0) - len(shown):
            self.note(f"{more:,} more could not be read; the Connection page lists some.")
