from argparse import ArgumentParser
from typing import Any

from imports import console, jobs


class Command(console.Command):
    help = "Apply a staged batch to the catalogue. Run again, it goes on where it stopped."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("batch", metavar="BATCH", type=int)
        self.add_json_option(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        batch = self.batch(options["batch"])
        self.tell(f"Batch {batch.pk}", self.run(jobs.approve(batch)), as_json=options["json"])
