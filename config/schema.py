"""Brings the database up to date before a command uses it."""

from io import StringIO
from pathlib import Path

from django.apps import apps
from django.conf import settings
from django.core.files import locks
from django.core.management import call_command
from django.db import connection


def prepare() -> None:
    """Migrate if anything is missing. Commands that start together take turns."""
    # Outlives a process killed after its last migration but before roles and rules were made.
    unfinished = settings.DOVETAIL_HOME / "migrating"
    with (settings.DOVETAIL_HOME / "migrate.lock").open("a") as lock:
        locks.lock(lock, locks.LOCK_EX)
        if unfinished.exists() or not _shipped() <= _applied():
            unfinished.touch()
            call_command("migrate", interactive=False, verbosity=0, stdout=StringIO())
            unfinished.unlink()


def _shipped() -> set[tuple[str, str]]:
    # File names are enough; Django's own loader would import every migration at every start.
    return {
        (app.label, path.stem)
        for app in apps.get_app_configs()
        for path in Path(app.path, "migrations").glob("[0-9]*.py")
    }


def _applied() -> set[tuple[str, str]]:
    with connection.cursor() as cursor:
        if "django_migrations" not in connection.introspection.table_names(cursor):
            return set()
        cursor.execute("SELECT app, name FROM django_migrations")
        return set(cursor.fetchall())
