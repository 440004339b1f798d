"""The counters that give rows their ids.

History names a batch by number and outlives it, so a counter must never fall back to the highest
id that is still in its table.
"""

from collections.abc import Mapping

from django.db import connection

_OWNED = (
    "SELECT owner.relname, sequence.oid FROM pg_class sequence"
    " JOIN pg_depend ON objid = sequence.oid AND classid = 'pg_class'::regclass"
    " AND refclassid = 'pg_class'::regclass JOIN pg_class owner ON owner.oid = refobjid"
    " WHERE sequence.relkind = 'S' AND pg_table_is_visible(owner.oid)"
)


def last_used() -> dict[str, int]:
    """For each table that has given out an id, the last one."""
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("SELECT name, seq FROM sqlite_sequence")
        else:
            cursor.execute(f"SELECT relname, pg_sequence_last_value(oid) FROM ({_OWNED}) owned")
        return {table: last for table, last in cursor.fetchall() if last}


def skip(used: Mapping[str, int]) -> None:
    """Move each table's counter past this id, unless it is there already."""
    now, tables = last_used(), connection.introspection.table_names()
    with connection.cursor() as cursor:
        for table, last in used.items():
            if table not in tables or last <= now.get(table, 0):
                continue
            if connection.vendor == "sqlite":
                cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table])
                cursor.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [table, last])
            else:
                cursor.execute(
                    f"SELECT setval(oid, %s) FROM ({_OWNED}) owned WHERE relname = %s",
                    [last, table],
                )
