from argparse import ArgumentParser
from typing import Any

from django.core.management.base import CommandError

from catalog.models import LibrarySystem, SystemRecord
from core.cli import console
from ils import numbers
from imports.refusal import Refusal
from records.selector import SelectorError
from records.system.numbering import PRESETS


class Command(console.Command):
    help = "Show or set where the library system keeps its record numbers."

    def add_arguments(self, parser: ArgumentParser) -> None:
        presets = ", ".join(PRESETS)
        parser.add_argument("name", metavar="NAME", nargs="?", help=f"{presets}, or such as 907$a")
        self.add_json_option(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        if options["name"] is not None:
            try:
                numbers.choose(options["name"])
            except (SelectorError, Refusal) as error:
                raise CommandError(str(error)) from error
        system, numbered = LibrarySystem.current(), SystemRecord.objects.numbered().count()
        places = numbers.places(system)
        twice = [clash._asdict() for clash in numbers.clashes()]
        for clash in numbers.clashes():
            self.note(clash.sentence())
        answer = {"system": system.name, "places": places, "numbered": numbered, "twice": twice}
        lines = [system.name, *(f"  {kind}: {place}" for kind, place in places.items())]
        lines.append(f"{numbered:,} records have their number.")
        self.answer(answer, "\n".join(lines), as_json=options["json"])
