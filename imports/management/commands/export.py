from argparse import ArgumentParser
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from django.core.management.base import CommandError

from catalog.indexing import reindexing
from catalog.models import CatalogRecord
from catalog.search.ccl import QueryError
from catalog.search.results import Results
from catalog.streaming import snapshot, stream
from core.cli.console import counting
from imports.management import batch_command
from records import writing
from records.record import Record


class Command(batch_command.Command):
    help = "Write catalogue records to a file, in the order of their numbers."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--batch", metavar="N", type=int, help="only what this batch imported")
        parser.add_argument("--query", metavar="CCL", help="only what this search finds")
        parser.add_argument("--to", required=True, choices=list(writing.FORMATS))
        self.add_output_option(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        records = CatalogRecord.objects.all()
        if options["batch"] is not None:
            records = self.batch(options["batch"]).catalog_records()
        if options["query"] is not None:
            reindexing.finish()
            try:
                records &= Results(options["query"]).records()
            except QueryError as error:
                raise CommandError(str(error)) from error
        with snapshot(), counting("Exporting", records.count()) as advance:
            self.write_records(_counted(stream(records), advance), options["to"], options["output"])


def _counted(
    records: Iterable[tuple[int, Record]], advance: Callable[[int], None]
) -> Iterator[Record]:
    for _record_id, record in records:
        yield record
        advance(1)
