from argparse import ArgumentParser
from typing import Any

from django.core.management.base import CommandError

from catalog.indexing import reindexing
from catalog.models import CatalogRecord, Index
from core.cli import console


class Command(console.Command):
    help = "Rebuild the named indexes, or all of them, from the records."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("names", metavar="INDEX", nargs="*")
        self.add_json_option(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        names = {name.casefold() for name in options["names"]}
        chosen = [index for index in Index.objects.all() if not names or names & set(index.names)]
        if unknown := names.difference(*(index.names for index in chosen)):
            raise CommandError(f"There is no index named {min(unknown)}. See Indexes on the site.")
        reindexing.invalidate(index.pk for index in chosen)
        total = CatalogRecord.objects.count()
        with console.counting("Indexing", total) as advance:
            reindexing.finish(advance)
        sentence = f"Rebuilt {len(chosen)} indexes over {total:,} records."
        self.answer({"indexes": len(chosen), "records": total}, sentence, as_json=options["json"])
