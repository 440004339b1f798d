import sys
from argparse import SUPPRESS
from contextlib import AbstractContextManager
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from config import presence
from config.serving import worker


class Command(BaseCommand):
    help = "Run a worker alone, without the site."

    def presence(self) -> AbstractContextManager[None]:
        return presence.running("worker")

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--supervised", action="store_true", help=SUPPRESS)

    def handle(self, *args: Any, supervised: bool, **options: Any) -> None:
        if supervised:
            worker.end_with_parent()
        else:
            sys.stderr.write("Waiting for jobs. Press Ctrl-C to stop.\n")
        if status := worker.run():
            raise CommandError(
                "The worker has stopped. Unfinished jobs resume when one starts again.",
                returncode=status,
            )
