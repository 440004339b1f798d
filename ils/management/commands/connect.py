import os
import sys
from getpass import getpass
from typing import Any

from django.core.management.base import CommandError, CommandParser

from core.cli import console
from ils.connection import connecting
from ils.models import Connection
from imports.refusal import Refusal

SECRET = "DOVETAIL_CONNECT_SECRET"


class Command(console.Command):
    help = "Store and test the connection to the library system."

    def add_arguments(self, parser: CommandParser) -> None:
        kinds = parser.add_subparsers(dest="kind", required=True)
        koha = kinds.add_parser("koha", help=f"the secret comes from {SECRET}, or a prompt")
        koha.add_argument("url", metavar="URL", help="the root of the staff site")
        koha.add_argument("--client-id", required=True, metavar="ID")
        oai = kinds.add_parser("oai", help="an OAI-PMH feed")
        oai.add_argument("url", metavar="URL")
        oai.add_argument("--prefix", default="", help="default: marc21, else marcxml")
        oai.add_argument("--set", default="")
        oai.add_argument(
            "--feed-is-complete", action="store_true", help="confirm that it hides no field"
        )
        for each in (koha, oai):
            each.add_argument("--insecure", action="store_true", help="allow plain HTTP")
            each.add_argument(
                "--every",
                type=int,
                choices=Connection.Interval.values,
                help="minutes between syncs, or 0 for none; at first 60",
            )

    def handle(self, *args: Any, kind: str, url: str, **options: Any) -> None:
        details = connecting.Details(
            kind,
            url,
            client_id=options.get("client_id", ""),
            secret=_secret() if kind == Connection.Kind.KOHA else "",
            insecure=options["insecure"],
            oai_prefix=options.get("prefix", ""),
            oai_set=options.get("set", ""),
            sync_minutes=options["every"],
        )
        try:
            warnings = connecting.connect(details)
        except Refusal as error:
            hint = f" Put it in {SECRET}." if getattr(error, "name", "") == "secret" else ""
            raise CommandError(f"{error}{hint}") from error
        for warning in warnings:
            self.note(warning)
        if options.get("feed_is_complete"):
            connecting.confirm_feed("")
        self._test()

    def _test(self) -> None:
        findings = connecting.test()
        for finding in findings:
            if finding.ok:
                self.stdout.write(console.printable(finding.sentence))
        if faults := " ".join(each.sentence for each in findings if not each.ok):
            raise CommandError(
                f"The connection is stored, but does not work yet. {console.printable(faults)}"
            )
        self.stdout.write("Connected. `dovetail sync` fetches the records.")
        if (connection := Connection.current()) and connection.unconfirmed:
            self.note(
                "A feed may hide fields. Once you have checked that this one does not, connect "
                "again with --feed-is-complete. Until then, results cannot be downloaded."
            )


def _secret() -> str:
    if secret := os.environ.get(SECRET):
        return secret
    try:
        return getpass("Secret: ") if sys.stdin and sys.stdin.isatty() else ""
    except EOFError:
        return ""
