import os
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError
from django.utils import timezone

from config.backups import archive, taking
from core.cli import console


class Command(console.Command):
    help = "Copy the whole installation to one file. The site can stay running."

    def add_arguments(self, parser: ArgumentParser) -> None:
        place = parser.add_mutually_exclusive_group()
        place.add_argument(
            "file",
            metavar="FILE",
            nargs="?",
            help="a file, a folder, or - for standard output; default: dovetail-DATE-TIME.zip",
        )
        place.add_argument("--output", metavar="FILE", help="the same as FILE")
        self.add_json_option(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        path = _target(options["file"] or options["output"] or ".")
        if path == "-" and options["json"]:
            raise CommandError("The backup and --json cannot share standard output. Name a file.")
        umask = os.umask(0o077)  # it holds password hashes
        try:
            with console.output(path) as stream, console.progress_bar() as show:
                manifest = taking.take(stream, show)
                stream.flush()
                if path != "-" and Path(stream.name).is_file():
                    os.fsync(stream.fileno())
        finally:
            os.umask(umask)
        if path != "-":
            sentence = (
                f"Backed up to {path}. Records: {manifest.records:,}; "
                f"batches: {manifest.batches:,}."
            )
            self.answer(manifest.summary(path), sentence, as_json=options["json"])


def _target(given: str) -> str:
    path = Path(given)
    if given.endswith("/") or path.is_dir():
        return str(path / f"dovetail-{timezone.localtime():%Y-%m-%d-%H%M%S}.zip")
    if path.is_file() and path.stat().st_size and not archive.is_backup(given):
        raise CommandError(f"{given} exists and is not a Dovetail backup. Choose another name.")
    return given
