from argparse import ArgumentParser
from contextlib import AbstractContextManager
from typing import Any

from django.core.management.base import CommandError

from config import presence
from config.backups import archive, restoring
from core.cli import console


class Command(console.Command):
    help = "Bring back a backup, on SQLite or PostgreSQL. Stop the site and workers first."

    def presence(self) -> AbstractContextManager[None]:
        return presence.restoring()

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", metavar="FILE", help="made by `dovetail backup`")
        parser.add_argument(
            "--force", action="store_true", help="replace everything that this installation holds"
        )
        self.add_json_option(parser)

    def handle(self, *args: Any, file: str, force: bool, **options: Any) -> None:
        with console.source(file) as stream, console.progress_bar() as show:
            show("Checking the backup", 0, 0)
            backup, manifest = archive.checked(stream, file)
            if not force and restoring.in_use():
                raise CommandError(
                    "This installation is not empty: it has records, batches, users or rules of "
                    "its own. Nothing was changed. Add --force to replace them all."
                )
            restoring.restore(backup, manifest, show)
        sentence = (
            f"Restored the backup taken at {manifest.taken_at}. "
            f"Records: {manifest.records:,}; batches: {manifest.batches:,}."
        )
        self.answer(manifest.summary(file), sentence, as_json=options["json"])
