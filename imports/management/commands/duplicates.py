from argparse import ArgumentParser
from typing import Any

from core.cli.console import printable
from imports.duplicates import reports, searching
from imports.management import batch_command
from matching.models import Matcher
from matching.rules.shipped import default_rule
from records.record import RecordType


class Command(batch_command.Command):
    help = "List the groups of duplicates in the catalogue. Nothing is changed."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--rule", metavar="CODE", help="see `dovetail rules list`")
        self.add_json_option(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        code = options["rule"]
        job = searching.start(Matcher.by_code(code) if code else default_rule(RecordType.BIBLIO))
        counts = self.run(job)
        if options["json"]:
            found = {"batch": job.batch_id, "groups": list(reports.groups(job.own_batch))}
            self.answer(found, "", as_json=True)
            return
        for group in reports.groups(job.own_batch):
            self.stdout.write(f"{group['score']:,} points{', doubtful' * group['doubtful']}")
            for record in group["records"]:
                line = "{record_id:>9}  {control_number:<16} {title}".format_map(record)
                self.stdout.write(printable(line))
        self.stdout.write(
            f"Batch {job.batch_id}: {counts['groups']:,} groups. Review them under Duplicates."
        )
