from argparse import ArgumentParser
from typing import Any

from imports import console, jobs


class Command(console.Command):
    help = "Undo a batch. A record that has changed since is a conflict, and is left alone."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("batch", metavar="BATCH", type=int)
        self.add_json_option(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        batch = self.batch(options["batch"])
        counts = self.run(jobs.undo(batch))
        for record_id in batch.changes.values_list("record_id", flat=True)[
            : console.PROBLEMS_SHOWN
        ]:
            self.note(f"Record {record_id} has been changed or locked since, and was left alone.")
        self.tell(f"Batch {batch.pk}", counts, as_json=options["json"])
