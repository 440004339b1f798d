from argparse import ArgumentParser
from typing import Any

from catalog.console import source
from imports import console, intake
from imports.models import Action
from matching.models import Matcher


class Command(console.Command):
    help = "Read a file into a batch and match its records. The catalogue is not changed."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", metavar="FILE")
        parser.add_argument("--rule", metavar="CODE", help="see `dovetail rules list`")
        parser.add_argument("--on-match", choices=Action.values, default=Action.REPLACE.value)
        parser.add_argument("--no-match", choices=["add", "ignore"], default=Action.ADD.value)
        parser.add_argument("--comment", default="")
        self.add_reading_options(parser)
        self.add_json_option(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        rule = Matcher.by_code(options["rule"]) if options["rule"] else None
        with source(options["file"]) as stream:
            job = intake.receive(
                stream,
                options["file"],
                rule=rule,
                on_match=Action(options["on_match"]),
                no_match=Action(options["no_match"]),
                format=options["format"],
                encoding=options["encoding"],
                comment=options["comment"][:255],
            )
        counts = self.run(job)
        self.note_problems(job.batch)
        self.tell(f"Batch {job.batch_id}", counts, as_json=options["json"])
