import os
from argparse import ArgumentParser
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any, BinaryIO

from django.core.management.base import CommandError

from core.cli import console
from records import writing
from records.formats.errors import CHOOSE_ENCODING, IF_MISREAD
from records.messages import replaced
from records.reading import Entry, Problem, UnreadableFile, read
from records.record import Record


class Command(console.Command):
    help = "Write a file's records in another format, leaving the catalogue alone."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", metavar="FILE", help="- is standard input")
        parser.add_argument("--to", required=True, choices=list(writing.FORMATS))
        self.add_reading_options(parser)
        self.add_output_option(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        path = options["file"]
        notes: list[str] = []
        with console.source(path) as stream, console.progress_bar() as show:
            try:
                results = read(
                    stream, notes=notes, format=options["format"], encoding=options["encoding"]
                )
            except UnreadableFile as refusal:
                raise CommandError(f"{path}: {refusal}") from refusal
            results = _shown(results, stream, show)
            # Looking ahead spares an existing output file when there is nothing to put in it.
            records = self._records(chain([self._first_entry(results, path)], results))
            self.write_records(records, options["to"], options["output"])
        for note in notes:
            self.note(note)

    def _first_entry(self, results: Iterator[Entry | Problem], path: str) -> Entry:
        """Problems before it are reported; with no entry, the last one is the failure."""
        fault = ""
        for result in results:
            if fault:
                self.note(fault)
            if isinstance(result, Entry):
                return result
            fault = _for_terminal(result.message)
        raise CommandError(f"{path}: no record could be read. {fault}")

    def _records(self, results: Iterable[Entry | Problem]) -> Iterator[Record]:
        for result in results:
            if isinstance(result, Problem):
                self.note(_for_terminal(result.message))
                continue
            for warning in result.warnings:
                self.note(f"Record {result.position}: {_for_terminal(warning)}")
            yield result.record


def _for_terminal(message: str) -> str:
    remedies = {
        CHOOSE_ENCODING.code: "Choose the encoding with --encoding.",
        IF_MISREAD.code: "If that is wrong, choose the encoding with --encoding.",
    }
    return replaced(message, remedies)


def _shown(
    results: Iterable[Entry | Problem], stream: BinaryIO, show: console.ShowProgress
) -> Iterator[Entry | Problem]:
    size = os.fstat(stream.fileno()).st_size
    for result in results:
        if result.position % 500 == 0:
            show("Converting", stream.tell(), size)
        yield result
