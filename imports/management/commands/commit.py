from argparse import ArgumentParser
from typing import Any

from django.core.management import call_command
from django.core.management.base import CommandError

from imports import jobs
from imports.management import batch_command


class Command(batch_command.Command):
    help = "Import a staged batch into the catalogue. Run again, it goes on where it stopped."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("batch", metavar="BATCH", type=int, nargs="?")
        self.add_json_option(parser)
        add = parser.add_argument_group("as in Koha's commit_file.pl").add_argument
        add("--batch-number", metavar="BATCH", type=int)
        add("--list-batches", action="store_true", help="list those that can be imported")
        add("--revert", action="store_true", help="undo the batch instead")
        add("--framework", metavar="CODE", help="has no effect: there are no frameworks here")

    def handle(self, *args: Any, **options: Any) -> None:
        number, as_json = options["batch"] or options["batch_number"], options["json"]
        if options["list_batches"]:
            call_command("batches", state=["staged", "reverted"], json=as_json, stdout=self.stdout)
        elif number is None:
            raise CommandError("Name a batch: dovetail commit BATCH. See `dovetail batches`.")
        elif options["revert"]:
            call_command("revert", number, json=as_json, stdout=self.stdout)
        else:
            batch = self.batch(number)
            counts = self.run(jobs.approve(batch))
            for row in batch.records.filter(warned=True).exclude(item_notes="")[
                : batch_command.PROBLEMS_SHOWN
            ]:
                self.note(f"Record {row.position}: {row.item_notes}")
            self.tell(f"Batch {batch.pk}", counts, as_json=as_json)
