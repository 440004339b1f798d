"""Replaces the database with a backup, in one transaction.

The tables are made again as the backup's version had them, filled, and then migrated. Content
types and permissions come from the backup like any other rows, so every reference to them holds.
"""

from zipfile import ZipFile

from django.contrib.auth.models import User
from django.contrib.contenttypes.models import ContentType
from django.core.management.base import CommandError
from django.db import DataError, IntegrityError, connection, transaction
from django.db.migrations.executor import MigrationExecutor

from catalog.models import Ledger, RecordVersion
from config import schema, sequences
from config.backups.archive import Manifest, rows_of
from config.backups.tables import LEFT_OUT, backed_up
from core.cli.console import ShowProgress
from imports.models import Batch, ModificationTemplate, Profile
from matching.models import RuleRevision


def in_use() -> bool:
    """Whether the database holds anything that a new installation would not."""
    made_by_people = (RecordVersion, Batch, User, Profile, ModificationTemplate)
    edited = RuleRevision.objects.filter(shipped=False)
    return any(model._default_manager.exists() for model in made_by_people) or edited.exists()


def restore(archive: ZipFile, manifest: Manifest, show: ShowProgress) -> None:
    # SQLite can change its schema only with foreign keys off, and switch them only out here.
    with schema.turn(), connection.constraint_checks_disabled(), transaction.atomic():
        # Numbers given out since the backup may be known elsewhere, so they stay used too.
        used_here, last_record_id = sequences.last_used(), Ledger.lock().last_record_id
        _drop_tables()
        _create_tables(set(manifest.migrations))
        _fill(archive, manifest, show)
        connection.check_constraints()
        sequences.skip(manifest.sequences)
        ContentType.objects.clear_cache()
        schema.migrate()
        sequences.skip(used_here)
        if Ledger.lock().last_record_id < last_record_id:
            Ledger.objects.update(last_record_id=last_record_id)
        if connection.vendor == "postgresql":
            with connection.cursor() as cursor:
                cursor.execute("ANALYZE")


def _drop_tables() -> None:
    cascade = " CASCADE" if connection.vendor == "postgresql" else ""
    connection.check_constraints()  # PostgreSQL drops no table that has checks pending
    with connection.cursor() as cursor:
        for name in [*(table.name for table in backed_up()), *LEFT_OUT]:
            cursor.execute(f"DROP TABLE IF EXISTS {connection.ops.quote_name(name)}{cascade}")


def _create_tables(migrations: set[tuple[str, str]]) -> None:
    executor = MigrationExecutor(connection)
    latest = executor.loader.graph.leaf_nodes()
    plan = executor.migration_plan(latest)
    executor.migrate(latest, [s for s in plan if (s[0].app_label, s[0].name) in migrations])


def _fill(archive: ZipFile, manifest: Manifest, show: ShowProgress) -> None:
    done, total = 0, sum(manifest.rows.values())
    present = connection.introspection.table_names()
    for table in manifest.tables:
        if table.name not in present or not all(map(str.isidentifier, table.columns)):
            raise CommandError(
                f"The backup's table {table.name!r} is not one of Dovetail's. "
                "Nothing was changed. Use another copy of the backup."
            )
        with connection.cursor() as cursor:  # a migration may have put rows in
            cursor.execute(f"DELETE FROM {connection.ops.quote_name(table.name)}")
        for rows in rows_of(archive, table):
            try:
                table.add(rows)
            except (DataError, IntegrityError) as error:
                raise CommandError(
                    f"The database refused a row of {table.name}: {error}. Nothing was changed. "
                    "Correct that value in the original installation and back it up again."
                ) from error
            done += len(rows)
            show("Restoring", done, total)
