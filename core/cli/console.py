"""What the commands have in common: progress bars, output files and JSON."""

import json
import os
import sys
from argparse import ArgumentParser
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from django.core.management.base import BaseCommand, CommandError

from records import writing
from records.record import Record

ShowProgress = Callable[[str, int, int], None]


class Command(BaseCommand):
    def add_json_option(self, parser: ArgumentParser) -> None:
        parser.add_argument("--json", action="store_true", help="print one JSON value")

    def add_output_option(self, parser: ArgumentParser) -> None:
        parser.add_argument("--output", metavar="FILE", help="default: standard output")

    def add_reading_options(self, parser: ArgumentParser) -> None:
        parser.add_argument("--format", default="", help="default: detected from the content")
        parser.add_argument("--encoding", default="", help="default: detected from the content")

    def answer(self, value: object, sentence: str, *, as_json: bool) -> None:
        self.stdout.write(json.dumps(value, ensure_ascii=False) if as_json else sentence)

    def note(self, message: str) -> None:
        """Tell the person something without disturbing standard output."""
        self.stderr.write(printable(message), style_func=str)

    def write_records(self, records: Iterable[Record], format: str, path: str | None) -> None:
        with output(path) as stream:
            written = writing.write(records, format, stream)
        for note in written.notes:
            self.note(note)
        if written.problems:
            for problem in written.problems[1:]:
                self.note(problem)
            raise CommandError(
                f"{written.count:,} records were written and {len(written.problems):,} were not. "
                + written.problems[0]
            )


def printable(text: str) -> str:
    """Record text must not be able to move the cursor or start a line of its own."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


@contextmanager
def progress_bar() -> Iterator[ShowProgress]:
    """Gives `show(label, done, total)`, which draws only when standard error is a terminal."""
    if not sys.stderr.isatty():
        yield lambda label, done, total: None
        return
    from rich.console import Console
    from rich.progress import Progress

    bar = Progress(console=Console(stderr=True), transient=True, redirect_stdout=False)
    task = bar.add_task("", total=None)

    def show(label: str, done: int, total: int) -> None:
        bar.update(task, description=label, completed=done, total=total or None)
        # No sooner, because the bar is drawn by a thread, and a job must fork before any runs.
        bar.start()

    try:
        yield show
    finally:
        bar.stop()


@contextmanager
def counting(label: str, total: int) -> Iterator[Callable[[int], None]]:
    """Gives `advance(count)` for work whose size is known."""
    done = 0
    with progress_bar() as show:

        def advance(count: int) -> None:
            nonlocal done
            done += count
            show(label, done, total)

        advance(0)
        yield advance


@contextmanager
def source(path: str) -> Iterator[BinaryIO]:
    """A seekable stream of the file; `-` is standard input."""
    with open(sys.stdin.fileno() if path == "-" else path, "rb", closefd=path != "-") as stream:
        if stream.seekable():
            yield stream
            return
        import shutil
        import tempfile

        with tempfile.TemporaryFile() as copy:
            shutil.copyfileobj(stream, copy)
            copy.seek(0)
            yield copy


@contextmanager
def output(path: str | None) -> Iterator[BinaryIO]:
    """Standard output, or a file that replaces the old one only once it is whole."""
    if path in (None, "-"):
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    target = Path(str(path))
    if (target.exists() and not target.is_file()) or not target.parent.is_dir():
        with target.open("wb") as stream:
            yield stream
        return
    target = target.resolve()
    partial = target.with_name(f".{target.name}.{os.getpid()}.partial")
    try:
        with partial.open("wb") as stream:
            yield stream
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)
