from argparse import ArgumentParser
from typing import Any

from django.core.management.base import CommandError

from imports import jobs
from imports.management import batch_command
from imports.models import Job


class Command(batch_command.Command):
    help = "Finish a batch's job that failed, was stopped or was cut short."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("batch", metavar="BATCH", type=int)
        self.add_json_option(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        batch = self.batch(options["batch"])
        job = batch.last_job
        if job is None or job.state == Job.State.DONE:
            raise CommandError(f"Batch {batch.pk} has no unfinished job. See `dovetail batches`.")
        self.tell(f"Batch {batch.pk}", self.run(jobs.retry(job)), as_json=options["json"])
