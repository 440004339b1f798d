from argparse import ArgumentParser
from typing import Any

from django.core.management.base import CommandError

from core.cli.console import output
from ils.models import Download, Part
from ils.waiting import downloads
from imports.management import batch_command
from records import writing
from records.record import RecordType


class Command(batch_command.Command):
    help = "Write the records that the library system does not yet have as they now are."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("batch", metavar="BATCH", type=int, nargs="?", help="only this batch's")
        add("--to", choices=list(writing.FORMATS), help="needed unless the part lists numbers")
        add("--part", choices=Part.values, default=Part.ALL, help="default: all")
        add("--type", choices=[each.value for each in RecordType], help="default: both")
        add("--loaded", metavar="DOWNLOAD", type=int, help="write nothing: mark it as loaded")
        self.add_output_option(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        if options["loaded"] is not None:
            self._mark(options["loaded"])
            return
        part = Part(options["part"])
        if not part.is_list and not options["to"]:
            raise CommandError(
                "Name a format with --to. See `dovetail results --help`.", returncode=2
            )
        batch = None if options["batch"] is None else self.batch(options["batch"])
        record_type = RecordType(options["type"]) if options["type"] else None
        results = downloads.Results(part, batch, record_type=record_type)
        if part.is_list:
            with output(options["output"]) as stream:
                stream.writelines(f"{line}\n".encode() for line in results.lines())
        else:
            self.write_records(results.records(), options["to"], options["output"])
        if results.download:
            again = f"dovetail results --loaded {results.download.pk}"
            self.note(f"Once the library system has this file, refresh, or run `{again}`.")
        if results.repeated:
            self.note(
                f"{results.repeated:,} of these are new, or have new items, and are in an earlier "
                "download too. If that was loaded, mark it so and download again."
            )
        if results.left_out and part is Part.ALL:
            self.note(
                f"{results.left_out:,} more wait, to be removed or for their numbers. "
                "See --part removed, removed-items and merges."
            )

    def _mark(self, number: int) -> None:
        download = Download.objects.filter(pk=number).first()
        if download is None:
            raise CommandError(f"There is no download {number}. `dovetail results` names each.")
        downloads.mark_loaded(download)
        self.stdout.write(f"Download {number} is marked as loaded.")
