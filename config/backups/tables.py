"""Which tables a backup holds, and their rows in a form that suits either database.

Rows move by raw SQL, because a backup from an older version has columns that no model has.
"""

from base64 import b64decode, b64encode
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from enum import StrEnum
from typing import Any

from django.apps import apps
from django.db import connection

from catalog.indexing import words
from core.db import bulk
from imports.models import JobAttachment, UploadPart

LEFT_OUT = {
    "django_migrations": "The manifest lists them, and a restore applies them.",
    "django_session": "A session is as good as a password. People sign in again.",
    "axes_accessattempt": "Lock-outs last for minutes.",
    "axes_accessattemptexpiration": "Lock-outs last for minutes.",
}
# A row of these may hold a megabyte.
_BULKY = (UploadPart._meta.db_table, JobAttachment._meta.db_table)

Rows = list[list[Any]]


class Kind(StrEnum):
    PLAIN = "plain"
    BOOLEAN = "boolean"
    BYTES = "bytes"
    JSON = "json"
    TIME = "time"


_KINDS = {
    "BinaryField": Kind.BYTES,
    "BooleanField": Kind.BOOLEAN,
    "DateTimeField": Kind.TIME,
    "JSONField": Kind.JSON,
}
_Conversions = Mapping[Kind, Callable[[Any], Any]]
_TO_FILE: _Conversions = {
    Kind.BOOLEAN: bool,
    Kind.BYTES: lambda data: b64encode(data).decode(),
    Kind.TIME: lambda at: (at if at.tzinfo else at.replace(tzinfo=UTC)).isoformat(),
}
_FROM_FILE: _Conversions = {
    Kind.BYTES: b64decode,
    Kind.TIME: lambda text: bulk.moment(datetime.fromisoformat(text)),
}


@dataclass(frozen=True, slots=True)
class Table:
    name: str
    columns: Mapping[str, Kind]

    def read(self) -> Iterator[Rows]:
        """Every row, a few megabytes at a time."""
        quote = connection.ops.quote_name
        # As text, so that JSON's null stays distinct from SQL's.
        columns = ", ".join(
            f"CAST({quote(name)} AS text)" if kind is Kind.JSON else quote(name)
            for name, kind in self.columns.items()
        )
        at_once = 4 if self.name in _BULKY else 1000
        with connection.chunked_cursor() as cursor:
            cursor.execute(f"SELECT {columns} FROM {quote(self.name)}")
            while rows := cursor.fetchmany(at_once):
                yield self._converted([list(row) for row in rows], _TO_FILE)

    def add(self, rows: Rows) -> None:
        stored = [tuple(row) for row in self._converted(rows, _FROM_FILE)]
        bulk.insert_into(connection.ops.quote_name(self.name), list(self.columns), stored)

    def _converted(self, rows: Rows, conversions: _Conversions) -> Rows:
        for place, kind in enumerate(self.columns.values()):
            if convert := conversions.get(kind):
                for row in rows:
                    if row[place] is not None:
                        row[place] = convert(row[place])
        return rows


def backed_up() -> list[Table]:
    tables = [
        Table(
            model._meta.db_table,
            {
                field.column: _KINDS.get(field.get_internal_type(), Kind.PLAIN)
                for field in model._meta.local_fields
                if field.column
            },
        )
        for model in apps.get_models(include_auto_created=True)
        if not model._meta.proxy and model._meta.db_table not in LEFT_OUT
    ]
    return [*tables, Table(words.TABLE, {"rowid": Kind.PLAIN, "text": Kind.PLAIN})]
