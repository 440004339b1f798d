"""Writes one moment of the database, while others go on changing it."""

from importlib.metadata import version
from typing import BinaryIO
from zipfile import ZIP_DEFLATED, ZipFile

import orjson
from django.utils import timezone

from catalog.streaming import snapshot
from config import schema, sequences
from config.backups.archive import MANIFEST, Manifest, member
from config.backups.tables import backed_up
from core.cli.console import ShowProgress


def take(stream: BinaryIO, show: ShowProgress) -> Manifest:
    tables = backed_up()
    counts = {table.name: 0 for table in tables}
    with ZipFile(stream, "w", ZIP_DEFLATED, compresslevel=1) as archive, snapshot():
        taken_at = timezone.now().isoformat(timespec="seconds")
        migrations = sorted(schema.applied())
        for done, table in enumerate(tables):
            show("Backing up", done, len(tables))
            with archive.open(member(table), "w", force_zip64=True) as lines:
                for rows in table.read():
                    lines.write(orjson.dumps(rows, option=orjson.OPT_APPEND_NEWLINE))
                    counts[table.name] += len(rows)
        manifest = Manifest(
            version("dovetail"), taken_at, migrations, tables, counts, sequences.last_used()
        )
        # Last, so that a backup that was cut short cannot pass for a whole one.
        archive.writestr(MANIFEST, orjson.dumps(manifest))
    return manifest
