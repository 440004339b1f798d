from argparse import ArgumentParser
from typing import Any

from django.core.management.base import CommandError

from catalog.indexing import reindexing
from catalog.search import pasted
from catalog.search.ccl import QueryError
from catalog.search.results import RELEVANCE, SORTS, SortError
from core.cli import console


class Command(console.Command):
    help = "Search the catalogue with a CCL query, such as: ti=owls and year >= 2000"

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("query", metavar="CCL", nargs="+")
        parser.add_argument("--sort", metavar="KEY", default=RELEVANCE, help=", ".join(SORTS))
        parser.add_argument("--limit", metavar="N", type=int, default=20, help="default: 20")
        self.add_json_option(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        if options["limit"] < 0:
            raise CommandError("--limit cannot be negative.")
        reindexing.finish()
        try:
            results, note = pasted.search(" ".join(options["query"]), options["sort"])
        except (QueryError, SortError) as error:
            raise CommandError(str(error)) from error
        if note:
            self.note(note)
        found = [
            {"record_id": each.pk, "control_number": each.control_number, "title": each.title}
            for each in results[: options["limit"]]
        ]
        lines = [
            console.printable("{record_id:>8}  {control_number:<14} {title}".format_map(each))
            for each in found
        ]
        listing = "\n".join([*lines, f"{len(found):,} of {results.total:,} records."])
        self.answer({"total": results.total, "records": found}, listing, as_json=options["json"])
