"""Writing thousands of rows at once.

`bulk_create` and `bulk_update` spend several times longer preparing values than the database
spends storing them, so the hot paths pass plain tuples here.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from typing import Any

from django.db import connection
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.models import DateTimeField, Model, QuerySet

from core.db.messages import MessageField
from records.messages import dump

Row = tuple[Any, ...]


def moment(at: datetime) -> Any:
    """A time in the form this database's driver takes."""
    return connection.ops.adapt_datetimefield_value(at)


def insert(model: type[Model], columns: Sequence[str], rows: Sequence[Row]) -> None:
    rows = _with_messages_dumped(model, columns, rows)
    insert_into(_table(model), columns, rows, _types(model, columns))


def insert_into(
    table: str, columns: Sequence[str], rows: Sequence[Row], types: Sequence[str] = ()
) -> None:
    """With the columns' types, PostgreSQL is sent the values unescaped."""
    if not rows:
        return
    target = f"{table} ({', '.join(map(connection.ops.quote_name, columns))})"
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            statement = f"COPY {target} FROM STDIN (FORMAT {'binary' if types else 'text'})"
            with connection.wrap_database_errors, cursor.copy(statement) as copy:
                if types:
                    copy.set_types(types)
                for row in rows:
                    copy.write_row(row)
        else:
            marks = ", ".join(["%s"] * len(columns))
            cursor.executemany(f"INSERT INTO {target} VALUES ({marks})", rows)


def update(model: type[Model], columns: Sequence[str], rows: Sequence[Row]) -> None:
    """Each row holds the new values and then the id."""
    if not rows:
        return
    rows = _with_moments(model, columns, _with_messages_dumped(model, columns, rows))
    if connection.vendor == "postgresql":
        _update_from_arrays(model, columns, rows)
    else:
        with connection.cursor() as cursor:
            changes = ", ".join(_equals(columns))
            cursor.executemany(f"UPDATE {_table(model)} SET {changes} WHERE id = %s", rows)


def _update_from_arrays(model: type[Model], columns: Sequence[str], rows: Sequence[Row]) -> None:
    """One statement, with an array for each column whose values differ."""
    # Of several rows for one id, the last counts, as it does on SQLite.
    *values, ids = map(list, zip(*{row[-1]: row for row in rows}.values(), strict=True))
    params: dict[str, Any] = {"id": ids}
    arrays, names, changes = ["%(id)b::bigint[]"], ["id"], []
    for column, kind, own in zip(columns, _types(model, columns), values, strict=True):
        name = connection.ops.quote_name(column)
        if own.count(own[0]) == len(own):
            params[column] = own[0]
            changes.append(f"{name} = %({column})b::{kind}")
        else:
            params[column] = own
            arrays.append(f"%({column})b::{kind}[]")
            names.append(name)
            changes.append(f"{name} = given.{name}")
    # Without the second condition, the planner may read the whole table to join it.
    statement = (
        f"UPDATE {_table(model)} held SET {', '.join(changes)} "
        f"FROM unnest({', '.join(arrays)}) given({', '.join(names)}) "
        "WHERE held.id = given.id AND held.id = ANY(%(id)b::bigint[])"
    )
    with _binary_cursor() as cursor:
        cursor.execute(statement, params)


def blob(query: QuerySet[Any], column: str) -> bytes:
    """One large value, which PostgreSQL would send to Django's own cursor in hexadecimal."""
    chosen = query.values_list(column, flat=True)
    if connection.vendor != "postgresql":
        return bytes(chosen.get())
    with _binary_cursor() as cursor:
        row = cursor.execute(*chosen.query.sql_with_params(), binary=True).fetchone()
    if row is None:
        raise query.model.DoesNotExist
    return bytes(row[0])


def delete(model: type[Model], ids: Sequence[int]) -> None:
    if ids:
        with connection.cursor() as cursor:
            listed = ",".join(f"{each:d}" for each in ids)
            cursor.execute(f"DELETE FROM {_table(model)} WHERE id IN ({listed})")


@contextmanager
def _binary_cursor() -> Iterator[Any]:
    """Django's own cursor on PostgreSQL sends and receives every value as text."""
    from psycopg import Cursor

    with (
        connection.cursor() as ours,
        connection.wrap_database_errors,
        Cursor(ours.connection) as cursor,
    ):
        yield cursor


def _with_messages_dumped(
    model: type[Model], columns: Sequence[str], rows: Sequence[Row]
) -> Sequence[Row]:
    for field in model._meta.concrete_fields:
        if isinstance(field, MessageField) and field.column in columns:
            n = columns.index(field.column)
            rows = [(*row[:n], dump(row[n]), *row[n + 1 :]) if row[n] else row for row in rows]
    return rows


def _with_moments(model: type[Model], columns: Sequence[str], rows: Sequence[Row]) -> Sequence[Row]:
    """SQLite compares times as text, so they have to be written as Django writes them."""
    for field in model._meta.concrete_fields:
        if isinstance(field, DateTimeField) and field.column in columns:
            n = columns.index(field.column)
            rows = [
                (*row[:n], moment(row[n]), *row[n + 1 :]) if isinstance(row[n], datetime) else row
                for row in rows
            ]
    return rows


def _types(model: type[Model], columns: Sequence[str]) -> list[str]:
    """Without lengths, because a cast would cut short a value that the column should refuse."""
    types = {each.column: each.db_type(connection) or "" for each in model._meta.concrete_fields}
    return [types[name].partition("(")[0] for name in columns]


def _table(model: type[Model]) -> str:
    return connection.ops.quote_name(model._meta.db_table)


def _equals(columns: Iterable[str]) -> list[str]:
    return [f"{connection.ops.quote_name(column)} = %s" for column in columns]


def compress_quickly(connection: BaseDatabaseWrapper, **_signal: Any) -> None:
    """PostgreSQL's default method takes longer over a record than storing it does."""
    if connection.vendor == "postgresql":
        connection.connection.execute(
            "SELECT set_config(name, 'lz4', false) FROM pg_settings "
            "WHERE name = 'default_toast_compression' AND 'lz4' = ANY(enumvals)"
        )


def refresh_statistics(*tables: str) -> None:
    """After a large change PostgreSQL plans badly until it has looked at the tables again."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute(f"ANALYZE (SKIP_LOCKED) {', '.join(tables)}")
