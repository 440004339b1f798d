from argparse import ArgumentParser
from typing import Any

from django.core.management.base import CommandError

from core.cli import console
from core.jobs import runner
from core.jobs.models import silent_since
from ils.connection import turns
from ils.koha import removals, sending
from ils.models import SendOutcome
from imports.management import batch_command
from imports.models import Batch, Job

LINES_SHOWN = 20


class Command(batch_command.Command):
    help = "Write what waits to Koha, after a sync. Run again, it goes on where it stopped."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("batch", metavar="BATCH", type=int, nargs="?", help="default: everything that waits")
        add("--dry-run", action="store_true", help="say what would be sent, and write nothing")
        add("--one", action="store_true", help="send only the first record")
        add("--delete", action="store_true", help="also delete and merge, which cancels holds")
        self.add_json_option(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        batch = None if options["batch"] is None else self.batch(options["batch"])
        sending.koha_connection()
        job = self._taken_over(batch, options) or sending.prepare(
            "",
            batch=batch,
            dry_run=options["dry_run"],
            limit=1 if options["one"] else None,
            delete=removals.fingerprint(removals.waiting(batch)) if options["delete"] else None,
        )
        self._carry_out(job)
        if job.state != Job.State.DONE:
            raise CommandError(
                f"The send did not finish. {job.error or 'Somebody stopped it.'} "
                "What was sent is kept; run `dovetail send` again."
            )
        self._note_lines(job)
        if not options["delete"] and (count := len(removals.waiting(batch))):
            self.note(
                f"Removals waiting: {count:,}. List them with --delete --dry-run. "
                "--delete carries them out, and Koha then cancels their holds."
            )
        heading = "Dry run, nothing written" if options["dry_run"] else "Sent to Koha"
        self.tell(heading, sending.counts(job), as_json=options["json"])

    def _taken_over(self, batch: Batch | None, options: dict[str, Any]) -> Job | None:
        """A killed job still counts as under way. It is finished here, or makes way."""
        job = turns.under_way()
        if job is None:
            return None
        if job.kind == turns.SYNC:
            self._carry_out(job)
            return None
        given = job.arguments
        theirs = (given["batch"], given["dry_run"], given["limit"] == 1, bool(given["removals"]))
        ours = (batch and batch.pk, options["dry_run"], options["one"], options["delete"])
        if theirs == ours:
            return job
        if job.heartbeat < silent_since() or not any(ours[:3]):
            runner.cancel(job)
        return None

    def _carry_out(self, job: Job) -> None:
        with console.progress_bar() as show:
            runner.run(job, lambda now: show(now.get_phase_display(), now.done, now.total))

    def _note_lines(self, job: Job) -> None:
        dry_run = job.arguments["dry_run"]
        for problem in job.result.get("problems", ())[:LINES_SHOWN]:
            self.note(problem)
        if dry_run:
            for line in sending.outcomes(job).exclude(done=[]).iterator():
                self.note(f"{_name(line)}: {'; '.join(line.done)}.")
        troubled = sending.outcomes(job).exclude(reasons=[])
        for line in troubled[:LINES_SHOWN]:
            self.note(f"{_name(line)}: {' '.join(line.reasons)}")
        altered = sending.outcomes(job, "altered")
        for line in altered[:LINES_SHOWN]:
            tags = ", ".join(dict.fromkeys(tag for tag, _sent, _stored in line.altered))
            self.note(f"{_name(line)}: Koha's own rules changed {tags}.")
        if max(troubled.count(), altered.count()) > LINES_SHOWN:
            self.note(f"The rest are in the report of send {job.pk}, under Send to Koha.")
        if review := job.result.get("review_batch"):
            self.note(f"Batch {review} has the records that were also changed in Koha, to review.")


def _name(line: SendOutcome) -> str:
    place = f"Koha's {line.number}" if line.number else f"record {line.record_id}"
    return f"{line.title} ({place})"
