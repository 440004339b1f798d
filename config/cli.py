"""The `dovetail` command: Django's command line, with no set-up step and one-line failures."""

import gc
import os
import sys
from contextlib import nullcontext
from typing import NoReturn

import django
from django.conf import settings
from django.core import management
from django.core.exceptions import ImproperlyConfigured
from django.core.management.base import CommandError
from django.db import DatabaseError, connections

from config import home
from config.environment import values

OWN_APPS = ("catalog", "matching", "imports", "ils", "feeds", "api", "config")
# Other apps' commands that an administrator is told to run, and so must work on an empty folder.
ACCOUNT_COMMANDS = ("createsuperuser", "changepassword", "axes_reset_username")
# Django's commands that work on source code. They get a scratch database.
SOURCE_COMMANDS = ("check", "makemigrations", "makemessages", "compilemessages", "diffsettings")


def main() -> None:
    os.environ["DJANGO_SETTINGS_MODULE"] = "config.settings"
    # A chunk makes many thousands of short-lived objects, none in cycles; the default of 2,000
    # has the collector walk them over and over.
    gc.set_threshold(100_000, 20, 20)
    try:
        _dispatch(sys.argv[1:])
        sys.stdout.flush()
        # What is left is about to go anyway, and the collector would walk it all at exit.
        gc.freeze()
    except KeyboardInterrupt:
        _fail("Interrupted. Finished work is kept; `dovetail batches` shows where it got to.", 130)
    except BrokenPipeError:
        # Python flushes standard output again at exit, which would fail a second time.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        _fail("The output is incomplete: the program reading it stopped early.", 141)
    except (CommandError, ImproperlyConfigured, DatabaseError, OSError) as error:
        if "--traceback" in sys.argv:
            raise
        _fail(_explain(error), getattr(error, "returncode", 1))


def _dispatch(arguments: list[str]) -> None:
    name, *rest = arguments or ["help"]
    if name in ("version", "--version"):
        from importlib.metadata import version

        sys.stdout.write(f"Dovetail {version('dovetail')}\n")
        return
    if name in SOURCE_COMMANDS and "--database" not in rest:
        os.environ["DATABASE_URL"] = "sqlite://:memory:"
    if name == "serve" and any(len(word) > 2 and "--demo".startswith(word) for word in rest):
        _enter_demo()
    _set_up_django()
    sys.stderr.writelines(f"dovetail: {warning}\n" for warning in values.misspelt())

    app = management.get_commands().get(name)
    if name in ("help", "--help", "-h") and not rest:
        sys.stdout.write(_overview())
    elif app in OWN_APPS or name in ACCOUNT_COMMANDS:
        _run(str(app), name, rest)
    elif app or name == "help":
        _run_djangos(name, rest)
    else:
        raise CommandError(f"There is no command {name!r}. `dovetail help` lists them.")


def _set_up_django() -> None:
    # What start-up creates lives until exit, so the collector would only waste time on it.
    gc.disable()
    django.setup()
    gc.freeze()
    gc.enable()


def _enter_demo() -> None:
    """Point this process and its worker away from the real catalogue, before settings load."""
    os.environ["DOVETAIL_HOME"] = str(home.locate() / "demo")
    os.environ.pop("DATABASE_URL", None)
    os.environ.pop("REDIS_URL", None)
    os.environ["DOVETAIL_DEMO"] = "1"


def _run(app: str, name: str, arguments: list[str]) -> None:
    from config import postgresql, schema

    command = management.load_command_class(app, name)
    parser = command.create_parser("dovetail", name)
    try:
        options = vars(parser.parse_args(arguments))
    except CommandError as error:
        cause = str(error).removeprefix("Error: ").rstrip(".")
        raise CommandError(f"{cause}. See `dovetail {name} --help`.", returncode=2) from error
    home.create(settings.DOVETAIL_HOME)
    try:
        # Before the schema is looked at, which would wait for a restore to end.
        with getattr(command, "presence", nullcontext)():
            if name != "backup":  # the way out of a database in another encoding
                postgresql.require_utf8()
            schema.prepare()
            command.execute(*options.pop("args", ()), **{**options, "skip_checks": True})
    finally:
        connections.close_all()


def _run_djangos(name: str, arguments: list[str]) -> None:
    from django.contrib import admin

    from config import postgresql

    admin.autodiscover()  # so that system checks cover the screens
    if name not in (*SOURCE_COMMANDS, "help") and not {"-h", "--help"} & set(arguments):
        home.create(settings.DOVETAIL_HOME)
        if name == "migrate":
            postgresql.require_utf8()
    management.execute_from_command_line(["dovetail", name, *arguments])


def _overview() -> str:
    lines = ["Usage: dovetail COMMAND [options]", ""]
    own = {name: app for name, app in management.get_commands().items() if app in OWN_APPS}
    width = max(map(len, own))
    for name, app in sorted(own.items()):
        summary = str(management.load_command_class(app, name).help).partition("\n")[0]
        lines.append(f"  {name:<{width}}  {summary}")
    lines += [
        "",
        "`dovetail COMMAND --help` gives a command's options.",
        "Django's commands work too, such as createsuperuser and changepassword.",
        "",
    ]
    return "\n".join(lines)


def _explain(error: Exception) -> str:
    if isinstance(error, DatabaseError):
        cause = str(error).partition("\n")[0].rstrip(".")
        if connections["default"].vendor == "sqlite":
            return (
                f"Cannot use the database {settings.DATABASES['default']['NAME']}: {cause}. "
                "Check the file, its permissions and the free disk space."
            )
        return f"Cannot use the database: {cause}. Check DATABASE_URL and that the server is up."
    if isinstance(error, OSError):
        place = f"{error.filename}: " if error.filename else ""
        cause = error.strerror or str(error)
        return f"{place}{cause}. Check the path, its permissions and the free disk space."
    return str(error)


def _fail(message: str, status: int) -> NoReturn:
    sys.stderr.write(f"dovetail: {' '.join(message.splitlines())}\n")
    sys.exit(status)
