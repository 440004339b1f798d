from argparse import ArgumentParser
from datetime import timedelta
from typing import Any

from django.core.management.base import CommandError
from django.utils import timezone

from imports import cleaning, console
from imports.models import Batch, Job


class Command(console.Command):
    help = "Delete old batches' files and staged records, for good. They can still be undone."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("numbers", metavar="BATCH", type=int, nargs="*")
        parser.add_argument(
            "--older-than", metavar="DAYS", type=int, help="imported or undone batches of this age"
        )
        self.add_json_option(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        batches = [self.batch(number) for number in options["numbers"]]
        if (days := options["older_than"]) is not None:
            batches += Batch.objects.filter(
                state__in=[Batch.State.COMMITTED, Batch.State.REVERTED],
                cleaned_at=None,
                created_at__lt=timezone.now() - timedelta(days=min(days, 100_000)),
            ).exclude(jobs__state__in=Job.ACTIVE)
        elif not batches:
            raise CommandError("Name the batches, or give --older-than DAYS.")
        for batch in batches:
            cleaning.clean(batch)
        self.tell("Batches", {"cleaned": len(batches)}, as_json=options["json"])
