import errno
import ipaddress
import os
import signal
import socket
import sys
from contextlib import AbstractContextManager
from typing import Any

from django.conf import settings
from django.contrib.auth.models import User
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.core.wsgi import get_wsgi_application
from django.db import connections
from django.urls import reverse
from django.utils.module_loading import import_string
from waitress.server import create_server

from config import presence
from config.accounts import first_user, roles
from config.serving.proxy import behind_proxies
from config.serving.supervisor import supervised_worker
from records import limits

THREADS = 8
# Above the limit on files, so that one somewhat over it gets the form's message, not a bare 413.
LARGEST_UPLOAD = 2 * limits.UPLOAD_BYTES


class Command(BaseCommand):
    help = "Run the site and a worker."

    def presence(self) -> AbstractContextManager[None]:
        return presence.running("site")

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--demo", action="store_true", help="use sample data, kept apart")
        parser.add_argument("--host", default="127.0.0.1", help="default: %(default)s")
        parser.add_argument("--port", type=int, default=8000, help="default: %(default)s")

    def handle(self, *args: Any, demo: bool, host: str, port: int, **options: Any) -> None:
        host = host.strip("[]")
        # First, so that a second server fails before it changes the first one's demo password.
        with _listen(host, port) as listener:
            settings.ALLOWED_HOSTS += _names(host)
            roles.sync()
            way_in = self._install_demo() if demo else self._first_administrator()
            connections.close_all()
            server = create_server(
                behind_proxies(get_wsgi_application()),
                sockets=[listener],
                threads=THREADS,
                ident="Dovetail",
                max_request_body_size=LARGEST_UPLOAD,
                clear_untrusted_proxy_headers=False,  # `behind_proxies` does
            )
            reverse("admin:index")  # loads every screen now, not during the first request

            signal.signal(signal.SIGINT, _stop)
            signal.signal(signal.SIGTERM, _stop)
            with supervised_worker():
                lines = [
                    f"Dovetail is running at {_address(host, listener.getsockname()[1])}",
                    f"  Data folder: {settings.DOVETAIL_HOME}",
                    *way_in,
                    "Press Ctrl-C to stop.",
                ]
                self.stdout.write("\n".join(lines))
                self.stdout.flush()
                server.run()

    def _install_demo(self) -> list[str]:
        if not os.environ.get("DOVETAIL_DEMO"):
            raise CommandError("The demo needs its own folder. Run `dovetail serve --demo`.")
        user, password = first_user.demo_administrator()
        import_string("config.demo.install")(user)
        return [f"  User name:   {user.username}", f"  Password:    {password}"]

    def _first_administrator(self) -> list[str]:
        if User.objects.exists():
            return []
        if sys.stdin and sys.stdin.isatty() and sys.stdout.isatty():
            try:
                return [f"  User name:   {first_user.ask_for_administrator().username}"]
            except EOFError:
                self.stdout.write("")
            except KeyboardInterrupt:
                raise CommandError(
                    "No administrator was created. Run `dovetail serve` to try again.",
                    returncode=130,
                ) from None
        return [
            "Nobody can sign in yet. To create the first administrator, run",
            "`dovetail createsuperuser` in a terminal, with the same settings.",
        ]


def _stop(number: int, frame: object) -> None:
    sys.exit(0)  # waitress takes this as its cue to finish the requests in hand


def _listen(host: str, port: int) -> socket.socket:
    if not 0 <= port <= 65535:
        raise CommandError(f"There is no port {port}. Give --port a number up to 65535.")
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            message = (
                f"Port {port} is in use. Stop what is using it, or choose another with --port."
            )
        else:
            message = f"Cannot listen on {host}, port {port}: {error}. Check --host and --port."
        raise CommandError(message) from error


def _is_every_interface(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_unspecified
    except ValueError:
        return not host


def _in_url(host: str) -> str:
    return f"[{host}]" if ":" in host else host


def _names(host: str) -> list[str]:
    """What a browser may call this server. Never "*", which would allow DNS rebinding."""
    if not _is_every_interface(host):
        return [_in_url(host)]
    name = socket.gethostname()
    try:
        full_name, aliases, addresses = socket.gethostbyname_ex(name)
    except OSError:
        return [name]
    return [name, f"{name}.local", full_name, *aliases, *addresses]


def _address(host: str, port: int) -> str:
    return f"http://{socket.gethostname() if _is_every_interface(host) else _in_url(host)}:{port}/"
