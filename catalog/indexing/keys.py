"""Looking up thousands of keys in one query.

This is raw SQL because each key needs its own LIMIT, which is what keeps a year or "United
States. Congress" from flooding memory, and the ORM cannot express that.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from json.encoder import encode_basestring
from typing import Protocol

import orjson
from django.db import connection

Entry = tuple[int, str]
"""An index id and a key."""


class Keys(Protocol):
    def holders(
        self, entries: Collection[Entry], limit: int, *, newest_first: bool
    ) -> dict[Entry, list[int]]:
        """For each key that any record has, the first `limit` such records."""

    def confirm(self, claims: Collection[tuple[int, str, int]]) -> set[tuple[int, str, int]]:
        """Those of the (index id, key, record id) triples that are true."""


@dataclass(frozen=True, slots=True)
class KeyTable:
    """A table of keys, or the part of it where the scope columns have a value."""

    name: str
    scope: Mapping[str, int] = field(default_factory=dict)

    def holders(
        self, entries: Collection[Entry], limit: int, *, newest_first: bool
    ) -> dict[Entry, list[int]]:
        if not entries:
            return {}
        asked = list(entries)
        order = "DESC" if newest_first else "ASC"
        first = f"SELECT record_id {self._where()} ORDER BY record_id {order} LIMIT {limit:d}"
        if connection.vendor == "sqlite":
            ids = f"(SELECT json_group_array(record_id) FROM ({first}))"
            answer = f"'[' || group_concat(asked.n || ',' || {ids}) || ']'"
        else:
            answer = f"'[' || string_agg(asked.n || ',' || to_json(ARRAY({first})), ',') || ']'"
        with connection.cursor() as cursor:
            numbered = packed((n, (entry,)) for n, entry in enumerate(asked))
            cursor.execute(f"SELECT {answer} FROM {_asked()}", [numbered])
            flat = orjson.loads(cursor.fetchone()[0])
        return {asked[n]: ids for n, ids in zip(flat[::2], flat[1::2], strict=True) if ids}

    def confirm(self, claims: Collection[tuple[int, str, int]]) -> set[tuple[int, str, int]]:
        if not claims:
            return set()
        holds = f"SELECT 1 {self._where()} AND held.record_id = asked.n LIMIT 1"
        with connection.cursor() as cursor:
            cursor.execute(
                f"SELECT index_id, value, n FROM {_asked()} WHERE ({holds}) = 1",
                [packed((n, ((index_id, key),)) for index_id, key, n in claims)],
            )
            return set(cursor.fetchall())

    def add(self, entries: str, base: int = 0, *, all_new: bool = False) -> None:
        """Store what `packed` made, with `base` added to each record number.

        If none is repeated or already held, saying so halves the time on PostgreSQL.
        """
        if entries:
            columns = ", ".join([*self.scope, "index_id", "value", "record_id"])
            scope = "".join(f"{value:d}, " for value in self.scope.values())
            # SQLite's cached statements keep their last values, so all chunks must share one.
            chosen = f"{scope}index_id, value, n + %s FROM {_asked()}"
            target = f"INTO {self.name} ({columns}) SELECT {chosen}"
            with connection.cursor() as cursor:
                if connection.vendor == "sqlite":
                    cursor.execute(f"INSERT OR IGNORE {target}", [base, entries])
                else:
                    lenience = "" if all_new else "ON CONFLICT DO NOTHING"
                    cursor.execute(f"INSERT {target} {lenience}", [base, entries])

    def remove(self, entries: str) -> None:
        if not entries:
            return
        with connection.cursor() as cursor:
            # With IN, either database may choose to read the whole table.
            if connection.vendor == "sqlite":
                scope = "".join(f"{name} = {value:d} AND " for name, value in self.scope.items())
                wanted = f"{scope}(index_id, value, record_id) = (%s, %s, %s)"
                cursor.execute(f"SELECT index_id, value, n FROM {_asked()}", [entries])
                cursor.executemany(f"DELETE FROM {self.name} WHERE {wanted}", cursor.fetchall())
            else:
                place = f"SELECT ctid {self._where()} AND held.record_id = asked.n"
                places = f"ARRAY(SELECT ({place}) FROM {_asked()})"
                cursor.execute(f"DELETE FROM {self.name} WHERE ctid = ANY({places})", [entries])

    def _where(self) -> str:
        scope = "".join(f"held.{column} = {value:d} AND " for column, value in self.scope.items())
        return (
            f"FROM {self.name} held "
            f"WHERE {scope}held.index_id = asked.index_id AND held.value = asked.value"
        )


class Packer:
    """Collects entries and their records' numbers into one JSON text.

    Handing the database a row at a time costs more than storing it. The text is
    `{"index id": {"key": number}}`, with a key repeated for each number, and sorted so that each
    of the table's pages is visited once.
    """

    def __init__(self) -> None:
        self._members: dict[int, list[str]] = defaultdict(list)

    def add(self, number: int, entries: Iterable[Entry]) -> None:
        members, end = self._members, f":{number}"
        for index_id, key in entries:
            members[index_id].append(encode_basestring(key) + end)

    def text(self) -> str:
        """Empty if there are no entries."""
        parts = [f'"{n}":{{{",".join(sorted(own))}}}' for n, own in sorted(self._members.items())]
        return f"{{{','.join(parts)}}}" if parts else ""


def packed(numbered: Iterable[tuple[int, Iterable[Entry]]]) -> str:
    packer = Packer()
    for number, entries in numbered:
        packer.add(number, entries)
    return packer.text()


def _asked() -> str:
    """What `packed` made, as a table."""
    if connection.vendor == "sqlite":
        return (
            "(SELECT CAST(i.key AS integer) AS index_id, e.key AS value, e.value AS n"
            " FROM json_each(%s) i CROSS JOIN json_each(i.value) e) asked"
        )
    return (
        '(SELECT i.key::int AS index_id, e.key COLLATE "C" AS value, e.value::bigint AS n'
        " FROM json_each(%s::json) i CROSS JOIN json_each_text(i.value) e) asked"
    )


CATALOG_KEYS = KeyTable("catalog_key")
