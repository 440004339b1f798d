from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError

from core.cli import console
from matching.models import Matcher
from matching.rules import rule_files
from matching.rules.rule import RuleError


class Command(console.Command):
    help = "List, export or import matching rules. Import takes JSON, or Koha's SQL dump or YAML."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("action", choices=["list", "export", "import"])
        parser.add_argument("names", metavar="CODE|FILE", nargs="*")
        self.add_output_option(parser)
        self.add_json_option(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            getattr(self, f"_{options['action']}")(options["names"], options)
        except RuleError as error:
            raise CommandError(str(error)) from error

    def _list(self, names: list[str], options: dict[str, Any]) -> None:
        listed = Matcher.get_matcher_list()
        lines = ["{matcher_id:>4}  {code:<14}{description}".format_map(each) for each in listed]
        self.answer(listed, "\n".join(map(console.printable, lines)), as_json=options["json"])

    def _export(self, codes: list[str], options: dict[str, Any]) -> None:
        text = rule_files.export(map(Matcher.by_code, codes) if codes else Matcher.objects.all())
        with console.output(options["output"]) as stream:
            stream.write(text.encode())

    def _import(self, paths: list[str], options: dict[str, Any]) -> None:
        if len(paths) != 1:
            raise CommandError("Name one file: dovetail rules import FILE.")
        with console.source(paths[0]) as stream:
            report = rule_files.import_file(stream, Path(paths[0]).name)
        lines = list(report.notes)
        for result in report.results:
            lines += [f"{result.code}: {result.fate.label}", *(f"  {n}" for n in result.notes)]
        rules = [
            {"code": result.code, "result": result.fate.value, "notes": result.notes}
            for result in report.results
        ]
        self.answer(
            {"imported": report.imported, "rules": rules, "notes": report.notes},
            "\n".join(map(console.printable, lines)),
            as_json=options["json"],
        )
