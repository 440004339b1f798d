"""Brings the database up to date before a command uses it."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from hashlib import sha256
from io import StringIO
from pathlib import Path

from django.apps import apps
from django.conf import settings
from django.core.files import locks
from django.core.management import call_command
from django.core.management.base import CommandError
from django.db import Error, connection
from django.utils import timezone

from catalog.models import Shipped
from config import sequences

COPIES_KEPT = 3
_ADVISORY_LOCK = int.from_bytes(b"dovetail")


def prepare() -> None:
    """Migrate if the schema or the defaults are behind. Commands that start together take turns."""
    # Outlives a process killed after its last migration but before roles and rules were made.
    unfinished = settings.DOVETAIL_HOME / "migrating"
    with turn():
        have, need = applied(), shipped()
        if unknown := have - need:
            raise CommandError(
                f"The database is from a newer Dovetail: it has the migration "
                f"{'.'.join(max(unknown))}, which this version lacks. Nothing was changed. "
                "Upgrade Dovetail, or restore an earlier backup into an empty database."
            )
        if unfinished.exists() or have != need or not _has_defaults():
            # Copies of a half-migrated database would push out the one that matters.
            if have and connection.vendor == "sqlite" and not unfinished.exists():
                _copy_database(settings.DOVETAIL_HOME / "before-upgrade")
            unfinished.touch()
            migrate()
            unfinished.unlink()


@contextmanager
def turn() -> Iterator[None]:
    """Wait until nobody else is changing the schema, on this computer or another."""
    with (settings.DOVETAIL_HOME / "migrate.lock").open("a") as lock:
        locks.lock(lock, locks.LOCK_EX)
        if connection.vendor != "postgresql":
            yield
            return
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_lock(%s)", [_ADVISORY_LOCK])
        try:
            yield
        finally:
            # A connection that is lost has given up its lock.
            with suppress(Error), connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_unlock(%s)", [_ADVISORY_LOCK])


def migrate() -> None:
    # SQLite alters a table by copying it, which forgets the ids of deleted rows.
    used = sequences.last_used() if applied() else {}
    call_command("migrate", interactive=False, verbosity=0, stdout=StringIO())
    sequences.skip(used)


def shipped() -> set[tuple[str, str]]:
    # File names are enough; Django's own loader would import every migration at every start.
    return {
        (app.label, path.stem)
        for app in apps.get_app_configs()
        for path in Path(app.path, "migrations").glob("[0-9]*.py")
    }


def applied() -> set[tuple[str, str]]:
    with connection.cursor() as cursor:
        if "django_migrations" not in connection.introspection.table_names(cursor):
            return set()
        cursor.execute("SELECT app, name FROM django_migrations")
        return set(cursor.fetchall())


def note_defaults() -> None:
    """Record which shipped indexes and rules the database has been offered."""
    name = _defaults_name()
    Shipped.objects.filter(name__startswith="defaults ").exclude(name=name).delete()
    Shipped.claim(name)


def _has_defaults() -> bool:
    return Shipped.objects.filter(name=_defaults_name()).exists()


def _defaults_name() -> str:
    """A release can change these files without bringing a migration."""
    paths = (path for app in apps.get_app_configs() for path in Path(app.path).glob("shipped_*"))
    texts = (path.read_bytes() for path in sorted(paths) if path.suffix in (".json", ".toml"))
    return f"defaults {sha256(b''.join(texts)).hexdigest()[:16]}"


def _copy_database(folder: Path) -> None:
    draft = folder / "copy.partial"
    try:
        folder.mkdir(mode=0o700, exist_ok=True)
        draft.unlink(missing_ok=True)
        draft.touch(mode=0o600)
        with closing(sqlite3.connect(draft)) as copy:
            connection.connection.backup(copy)
        made = draft.replace(folder / f"dovetail-{timezone.now():%Y%m%d-%H%M%S}.sqlite3")
    except (OSError, sqlite3.Error) as error:
        with suppress(OSError):
            draft.unlink()
        raise CommandError(
            f"The database needs upgrading, but cannot first be copied to {folder}: {error}. "
            "Nothing was changed. Check that folder and the free disk space, then try again."
        ) from error
    earlier = sorted(set(folder.glob("dovetail-*.sqlite3")) - {made}, reverse=True)
    for path in earlier[COPIES_KEPT - 1 :]:
        path.unlink()
