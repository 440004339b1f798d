from argparse import ArgumentParser
from typing import Any

from core.cli.console import output
from imports.management import batch_command
from imports.models import Batch
from imports.refusal import require_idle
from imports.sources.interface import source_of


class Command(batch_command.Command):
    help = "Print a batch's results, a line for each record."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("batch", metavar="BATCH", type=int)
        parser.add_argument("--format", choices=["jsonl", "csv"], default="jsonl")
        self.add_output_option(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        batch = self.batch(options["batch"])
        if batch.state == Batch.State.STAGING:
            require_idle(batch)
        with output(options["output"]) as stream:
            stream.writelines(source_of(batch).report(options["format"]))
