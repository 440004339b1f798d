"""Looking up thousands of keys in one query.

This is raw SQL because each key needs its own LIMIT, which is what keeps a year or "United
States. Congress" from flooding memory, and the ORM cannot express that.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Protocol

import orjson
from django.db import connection
from django.db.backends.base.schema import BaseDatabaseSchemaEditor

Entry = tuple[int, str]
"""An index id and a key."""


def create_table(editor: BaseDatabaseSchemaEditor, name: str, *scope: str) -> None:
    """Make a key table that is stored once, in key order, and compares bytes, not language."""
    sqlite = editor.connection.vendor == "sqlite"
    columns = [
        *(f"{column} bigint NOT NULL" for column in scope),
        "index_id integer NOT NULL",
        "value text NOT NULL" if sqlite else 'value text COLLATE "C" NOT NULL',
        "record_id bigint NOT NULL",
        f"PRIMARY KEY ({', '.join([*scope, 'index_id', 'value', 'record_id'])})",
    ]
    editor.execute(f"CREATE TABLE {name} ({', '.join(columns)}){' WITHOUT ROWID' * sqlite}")


class Keys(Protocol):
    def holders(
        self, entries: Collection[Entry], limit: int, *, newest_first: bool
    ) -> dict[Entry, list[int]]:
        """For each key that any record has, the first `limit` such records."""

    def confirm(self, claims: Collection[tuple[int, str, int]]) -> set[tuple[int, str, int]]:
        """Those of the (index id, key, record id) triples that are true."""


@dataclass(frozen=True, slots=True)
class KeyTable:
    """A table made by `create_table`, or the part of it where the scope columns have a value."""

    name: str
    scope: Mapping[str, int] = field(default_factory=dict)

    def holders(
        self, entries: Collection[Entry], limit: int, *, newest_first: bool
    ) -> dict[Entry, list[int]]:
        if not entries:
            return {}
        asked = sorted(entries)
        order = "DESC" if newest_first else "ASC"
        first = f"SELECT record_id {self._where()} ORDER BY record_id {order} LIMIT {limit:d}"
        if connection.vendor == "sqlite":
            lists = f"json_group_array(json((SELECT json_group_array(record_id) FROM ({first}))))"
        else:
            lists = f"json_agg(ARRAY({first}) ORDER BY asked.n)::text"
        with connection.cursor() as cursor:
            sought = [f"{index_id:6d}{key}{0:12d}" for index_id, key in asked]
            cursor.execute(f"SELECT {lists} FROM {_asked()}", [_json(sought)])
            answers = orjson.loads(cursor.fetchone()[0])
        return {entry: ids for entry, ids in zip(asked, answers, strict=True) if ids}

    def confirm(self, claims: Collection[tuple[int, str, int]]) -> set[tuple[int, str, int]]:
        if not claims:
            return set()
        asked = sorted(claims)
        holds = f"SELECT 1 {self._where()} AND held.record_id = asked.record LIMIT 1"
        with connection.cursor() as cursor:
            cursor.execute(
                f"SELECT asked.n FROM {_asked()} WHERE ({holds}) = 1",
                [_json([f"{i:6d}{key}{n:12d}" for i, key, n in asked])],
            )
            return {asked[n] for (n,) in cursor.fetchall()}

    def add(self, entries: str, base: int = 0) -> None:
        """Store what `packed` made, with `base` added to each record number."""
        if entries:
            columns = ", ".join([*self.scope, "index_id", "value", "record_id"])
            scope = "".join(f"{value:d}, " for value in self.scope.values())
            with connection.cursor() as cursor:
                target = f"INTO {self.name} ({columns}) SELECT {scope}{_unpacked(base)}"
                if connection.vendor == "sqlite":
                    cursor.execute(f"INSERT OR IGNORE {target}", [entries])
                else:
                    cursor.execute(f"INSERT {target} ON CONFLICT DO NOTHING", [entries])

    def remove(self, entries: str) -> None:
        if not entries:
            return
        scope = "".join(f"{column} = {value:d} AND " for column, value in self.scope.items())
        delete = f"DELETE FROM {self.name} WHERE {scope}(index_id, value, record_id)"
        with connection.cursor() as cursor:
            if connection.vendor == "sqlite":
                # With IN, SQLite seeks on the first column alone and reads the whole index.
                rows = [(int(e[:6]), e[6:-12], int(e[-12:])) for e in orjson.loads(entries)]
                cursor.executemany(f"{delete} = (%s, %s, %s)", rows)
            else:
                cursor.execute(f"{delete} IN (SELECT {_unpacked(0)})", [entries])

    def _where(self) -> str:
        scope = "".join(f"held.{column} = {value:d} AND " for column, value in self.scope.items())
        return (
            f"FROM {self.name} held "
            f"WHERE {scope}held.index_id = asked.index_id AND held.value = asked.value"
        )


def entries_of(record_id: int, entries: Iterable[Entry]) -> list[str]:
    """Each entry as one string. Handing the database a row at a time costs more than storing it."""
    number = f"{record_id:12d}"
    return [f"{index_id:6d}{key}{number}" for index_id, key in entries]


def packed(entries: list[str]) -> str:
    """In the table's own order, so that its pages are visited once."""
    return _json(sorted(entries)) if entries else ""


def _asked() -> str:
    """A JSON list of entries, as `entries_of` writes them, as a numbered table."""
    if connection.vendor == "sqlite":
        return (
            "(SELECT key AS n, CAST(substr(value, 1, 6) AS integer) AS index_id,"
            " substr(value, 7, length(value) - 18) AS value,"
            " CAST(substr(value, -12) AS integer) AS record FROM json_each(%s)) asked"
        )
    return (
        "(SELECT n - 1 AS n, left(item, 6)::int AS index_id,"
        ' substr(item, 7, length(item) - 18) COLLATE "C" AS value,'
        " right(item, 12)::bigint AS record"
        " FROM json_array_elements_text(%s::json) WITH ORDINALITY AS list(item, n)) asked"
    )


def _unpacked(base: int) -> str:
    return f"index_id, value, record + {base:d} FROM {_asked()}"


def _json(value: object) -> str:
    return orjson.dumps(value).decode()


CATALOG_KEYS = KeyTable("catalog_key")
