from argparse import ArgumentParser
from typing import Any

from django.core.management.base import CommandError

from catalog.models import CatalogRecord
from catalog.verification import faults
from core.cli import console

SHOWN = 100


class Command(console.Command):
    help = "Check every record against its versions and index entries."

    def add_arguments(self, parser: ArgumentParser) -> None:
        self.add_json_option(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        total = CatalogRecord.objects.count()
        shown: list[str] = []
        count = 0
        with console.counting("Verifying", total) as advance:
            for count, fault in enumerate(faults(advance), 1):
                if count <= SHOWN:
                    shown.append(fault)
        sentence = "\n".join(shown) or f"All {total:,} records are sound."
        self.answer({"records": total, "faults": shown}, sentence, as_json=options["json"])
        if count:
            raise CommandError(
                f"{count:,} faults were found. `dovetail reindex` mends an index; "
                "for damaged records, restore a backup."
            )
