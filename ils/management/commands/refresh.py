from argparse import ArgumentParser
from contextlib import ExitStack
from functools import partial
from typing import Any

from core.cli.console import source
from ils.management import refresh_command
from ils.refresh import exports
from imports.intake.bundling import bundled


class Command(refresh_command.Command):
    help = "Follow an export from the library system, whole or partial, by its record numbers."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("files", metavar="FILE", nargs="+", help="together they are one export")
        self.add_reading_options(parser)
        self.add_complete_options(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        reading = {"format": options["format"], "encoding": options["encoding"]}
        with ExitStack() as stack:
            files = [(path, stack.enter_context(source(path))) for path in options["files"]]
            with bundled(files, **reading) as (stream, name):
                job = exports.receive(stream, name, complete=options["complete"], **reading)
        batch = job.own_batch
        job = self.carry_out(job, partial(exports.allow_removals, batch), yes=options["yes"])
        batch.refresh_from_db()
        self.note_problems(batch)
        self.tell_counts(f"Batch {batch.pk}", job, as_json=options["json"])
