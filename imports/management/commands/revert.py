from argparse import ArgumentParser
from typing import Any

from imports import jobs
from imports.commit.undo_forecast import forecast_undo
from imports.management import batch_command


class Command(batch_command.Command):
    help = "Undo a batch. A record changed since, or that a later batch counts on, is left alone."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("batch", metavar="BATCH", type=int)
        self.add_json_option(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        batch = self.batch(options["batch"])
        counts = self.run(jobs.undo(batch))
        if counts["conflicts"]:
            for each in forecast_undo(batch).examples:
                self.note(f"Record {each.record_id} ({each.title}) was left alone. {each.why}")
        self.tell(f"Batch {batch.pk}", counts, as_json=options["json"])
