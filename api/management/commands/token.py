from argparse import ArgumentParser
from typing import Any

from django.contrib.auth.models import User
from django.core.management.base import CommandError

from api.models import MOST_DAYS, Token
from core.cli import console


class Command(console.Command):
    help = "Make an API token for a user, and print it this once"

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("user", metavar="USER")
        parser.add_argument("--name", default="Command line", help="what will use the token")
        parser.add_argument("--days", metavar="N", type=int, help="default: it does not expire")
        parser.add_argument("--read-only", action="store_true", help="it can change nothing")
        self.add_json_option(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        username, name = console.printable(options["user"]), console.printable(options["name"])
        user = User.objects.filter(username=username).first()
        if user is None:
            raise CommandError(
                f"There is no user “{username}”. Add one under Users, or with createsuperuser."
            )
        if not user.is_active:
            raise CommandError(f"The user “{username}” is inactive. Activate it under Users.")
        if not 0 < len(name.strip()) <= 100:
            raise CommandError("--name must have from 1 to 100 characters.")
        if options["days"] is not None and not 0 < options["days"] <= MOST_DAYS:
            raise CommandError(f"--days must be from 1 to {MOST_DAYS}.")
        limits = {"days": options["days"], "read_only": options["read_only"]}
        token, secret = Token.issue(user, name.strip(), **limits)
        made = {"token": secret, "user": username, "name": token.name}
        self.answer(made, secret, as_json=options["json"])
