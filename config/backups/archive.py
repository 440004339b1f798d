"""The backup file: a zip of a manifest and, for each table, lines that are JSON lists of rows."""

import zlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import BinaryIO
from zipfile import BadZipFile, ZipFile

import orjson
from django.core.management.base import CommandError

from catalog.models import CatalogRecord
from config import schema
from config.backups.tables import Kind, Rows, Table
from imports.models import Batch

FORMAT = 1
MANIFEST = "dovetail-backup.json"


@dataclass(frozen=True, slots=True)
class Manifest:
    version: str
    taken_at: str
    migrations: list[tuple[str, str]]
    tables: list[Table]
    rows: Mapping[str, int]
    sequences: Mapping[str, int]
    format: int = FORMAT

    @property
    def records(self) -> int:
        return self.rows.get(CatalogRecord._meta.db_table, 0)

    @property
    def batches(self) -> int:
        return self.rows.get(Batch._meta.db_table, 0)

    def summary(self, file: str) -> dict[str, object]:
        counts = {"records": self.records, "batches": self.batches}
        return {"file": file, "taken_at": self.taken_at, "version": self.version, **counts}


def member(table: Table) -> str:
    return f"tables/{table.name}.jsonl"


def rows_of(archive: ZipFile, table: Table) -> Iterator[Rows]:
    with archive.open(member(table)) as lines:
        yield from map(orjson.loads, lines)


def is_backup(path: str) -> bool:
    try:
        with ZipFile(path) as archive:
            return MANIFEST in archive.namelist()
    except BadZipFile:
        return False


def checked(stream: BinaryIO, name: str) -> tuple[ZipFile, Manifest]:
    """Read the whole file, and refuse it unless it is sound and this version can restore it."""
    try:
        archive = ZipFile(stream)
        fields = orjson.loads(archive.read(MANIFEST))
    except (BadZipFile, KeyError, ValueError, OSError, RuntimeError, EOFError, zlib.error) as error:
        raise CommandError(
            f"{name} is not a Dovetail backup, or is cut short. Nothing was changed. "
            "Give a whole file made by `dovetail backup`."
        ) from error
    try:
        migrations = [(app, migration) for app, migration in fields["migrations"]]
        if fields["format"] > FORMAT or not set(migrations) <= schema.shipped():
            raise CommandError(
                f"{name} was made by a newer Dovetail ({fields['version']}). Nothing was changed. "
                "Upgrade this installation, then restore again."
            )
        tables = [
            Table(each["name"], {column: Kind(kind) for column, kind in each["columns"].items()})
            for each in fields["tables"]
        ]
        manifest = Manifest(**fields | {"migrations": migrations, "tables": tables})
        for table in tables:
            # Reading to the end also compares the zip's checksum.
            if sum(map(len, rows_of(archive, table))) != manifest.rows[table.name]:
                raise ValueError(f"{table.name} has the wrong number of rows")
    except (BadZipFile, KeyError, TypeError, ValueError, EOFError, zlib.error) as error:
        raise CommandError(
            f"{name} is damaged ({error}). Nothing was changed. Use another copy of the backup."
        ) from error
    return archive, manifest
