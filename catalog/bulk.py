"""Writing thousands of rows at once.

`bulk_create` and `bulk_update` spend several times longer preparing values than the database
spends storing them, so the hot paths pass plain tuples here.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any

from django.db import connection
from django.db.models import Model

Row = tuple[Any, ...]


def moment(at: datetime) -> Any:
    """A time in the form this database's driver takes."""
    return connection.ops.adapt_datetimefield_value(at)


def insert(model: type[Model], columns: Sequence[str], rows: Sequence[Row]) -> None:
    insert_into(_table(model), columns, rows)


def insert_into(table: str, columns: Sequence[str], rows: Sequence[Row]) -> None:
    if not rows:
        return
    target = f"{table} ({', '.join(map(connection.ops.quote_name, columns))})"
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            with connection.wrap_database_errors, cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
        else:
            marks = ", ".join(["%s"] * len(columns))
            cursor.executemany(f"INSERT INTO {target} VALUES ({marks})", rows)


def update(model: type[Model], columns: Sequence[str], rows: Sequence[Row]) -> None:
    """Each row holds the new values and then the id."""
    if rows:
        with connection.cursor() as cursor:
            changes = ", ".join(_equals(columns))
            cursor.executemany(f"UPDATE {_table(model)} SET {changes} WHERE id = %s", rows)


def delete(model: type[Model], ids: Sequence[int]) -> None:
    if ids:
        with connection.cursor() as cursor:
            listed = ",".join(f"{each:d}" for each in ids)
            cursor.execute(f"DELETE FROM {_table(model)} WHERE id IN ({listed})")


def _table(model: type[Model]) -> str:
    return connection.ops.quote_name(model._meta.db_table)


def _equals(columns: Iterable[str]) -> list[str]:
    return [f"{connection.ops.quote_name(column)} = %s" for column in columns]


def refresh_statistics(*tables: str) -> None:
    """After a large change PostgreSQL plans badly until it has looked at the tables again."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute(f"ANALYZE (SKIP_LOCKED) {', '.join(tables)}")
