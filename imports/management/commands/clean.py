from argparse import ArgumentParser
from datetime import timedelta
from typing import Any

from django.core.management.base import CommandError
from django.db.models import QuerySet
from django.utils import timezone

from imports.commit import cleaning
from imports.management import batch_command
from imports.models import Batch, Job
from imports.refusal import Refusal


class Command(batch_command.Command):
    help = "Delete old batches' files and staged records, for good. They can still be undone."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("numbers", metavar="BATCH", type=int, nargs="*")
        parser.add_argument(
            "--older-than",
            metavar="DAYS",
            type=int,
            help="imported or undone batches of this age that have no unfinished work",
        )
        parser.add_argument(
            "--discard-unfinished",
            action="store_true",
            help="with --older-than, also those with waiting records or unapplied decisions",
        )
        self.add_json_option(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        named = [self.batch(number) for number in dict.fromkeys(options["numbers"])]
        days = options["older_than"]
        if days is None and not named:
            raise CommandError("Name the batches, or give --older-than DAYS.")
        for batch in named:
            self._clean(batch, None)
        counts = {"cleaned": len(named)}
        shown = None if options["discard_unfinished"] else cleaning.NOTHING_UNFINISHED
        for batch in () if days is None else _older_than(days):
            try:
                self._clean(batch, shown)
            except Refusal as refusal:
                self.note(f"{batch.file_name} was passed over. {refusal}")
                counts["skipped"] = counts.get("skipped", 0) + 1
            else:
                counts["cleaned"] += 1
        if shown and "skipped" in counts:
            self.note("Finish that work, or give it up with --discard-unfinished.")
        self.tell("Batches", counts, as_json=options["json"])

    def _clean(self, batch: Batch, shown: str | None) -> None:
        if (lost := cleaning.clean(batch, shown)).phrases:
            self.note(f"Batch {batch.pk} ({batch.file_name}): discarded {lost}.")


def _older_than(days: int) -> QuerySet[Batch]:
    return Batch.objects.filter(
        state__in=[Batch.State.COMMITTED, Batch.State.REVERTED],
        cleaned_at=None,
        created_at__lt=timezone.now() - timedelta(days=min(days, 100_000)),
    ).exclude(jobs__state__in=Job.ACTIVE)
