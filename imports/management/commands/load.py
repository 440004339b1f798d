from argparse import ArgumentParser
from collections import Counter
from contextlib import ExitStack
from typing import Any

from core.cli.console import source
from imports.intake import receiving
from imports.intake.bundling import require_records
from imports.management import batch_command


class Command(batch_command.Command):
    help = "Add records to the catalogue as they are, unmatched."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("files", metavar="FILE", nargs="+")
        self.add_reading_options(parser)
        self.add_json_option(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        reading = {"format": options["format"], "encoding": options["encoding"]}
        totals: Counter[str] = Counter()
        with ExitStack() as stack:
            streams = [(path, stack.enter_context(source(path))) for path in options["files"]]
            # Every file is looked at first, so that a slip in the last does not load half a set.
            require_records(streams, **reading)
            for path, stream in streams:
                job = receiving.receive_catalog(stream, path, **reading)
                totals.update(self.run(job))
                self.note_problems(job.own_batch)
        self.tell("Catalogue", totals, as_json=options["json"])
