"""The inverted index of words: FTS5 on SQLite, a tsvector with GIN on PostgreSQL.

Both keep the text of `tokens`, one row for each record. PostgreSQL indexes the words without
their positions, of which it can hold too few, and reads the text to confirm a phrase.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping

from django.db import connection
from django.db.backends.base.schema import BaseDatabaseSchemaEditor

from catalog import bulk

TABLE = "catalog_words"


def create_table(editor: BaseDatabaseSchemaEditor) -> None:
    if editor.connection.vendor == "sqlite":
        editor.execute(
            f"CREATE VIRTUAL TABLE {TABLE} USING "
            """fts5(text, tokenize="ascii tokenchars '_+#'", columnsize=0)"""
        )
        # A chunk's words then reach the disk as one segment, and segments are merged less often.
        for setting, value in (("hashsize", 16 << 20), ("automerge", 16), ("crisismerge", 64)):
            editor.execute(f"INSERT INTO {TABLE}({TABLE}, rank) VALUES ('{setting}', {value})")
    else:
        # The text is kept out of the rows, so that counting hits reads a small table. The
        # function's cost stops the planner from ever preferring it to the index.
        editor.execute(
            f'CREATE TABLE {TABLE} (rowid bigint PRIMARY KEY, text text COLLATE "C" NOT NULL) '
            "WITH (toast_tuple_target = 128)"
        )
        editor.execute(f"ALTER TABLE {TABLE} ALTER text SET STORAGE EXTERNAL")
        editor.execute(
            "CREATE OR REPLACE FUNCTION catalog_lexemes(text) RETURNS tsvector IMMUTABLE STRICT "
            "LANGUAGE plpgsql COST 100000 AS "
            "$$ BEGIN RETURN array_to_tsvector(string_to_array($1, ' ')); END $$",
            None,
        )
        editor.execute(
            f"CREATE INDEX {TABLE}_lexemes ON {TABLE} USING gin (catalog_lexemes(text)) "
            "WITH (gin_pending_list_limit = 16384)"
        )
        editor.execute(f"ALTER INDEX {TABLE}_lexemes ALTER COLUMN 1 SET STATISTICS 10")


def replace(earlier: Collection[int], texts: Mapping[int, str]) -> None:
    """Drop the earlier records' words and store these, except where they are the same."""
    same = {n for n, text in held(earlier).items() if texts.get(n) == text}
    if gone := set(earlier) - same:
        with connection.cursor() as cursor:
            cursor.execute(f"DELETE FROM {TABLE} WHERE rowid IN ({_listed(gone)})")
    rows = sorted(item for item in texts.items() if item[0] not in same)
    if rows and connection.vendor == "postgresql":
        # With the default 4 MB, GIN merges its pending words in many small passes.
        with connection.cursor() as cursor:
            cursor.execute("SET LOCAL work_mem = '64MB'")
    bulk.insert_into(TABLE, ("rowid", "text"), rows, ("bigint", "text"))


def held(record_ids: Collection[int]) -> dict[int, str]:
    if not record_ids:
        return {}
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT rowid, text FROM {TABLE} WHERE rowid IN ({_listed(record_ids)})")
        return dict(cursor.fetchall())


def count() -> int:
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT count(*) FROM {TABLE}")
        return int(cursor.fetchone()[0])


def _listed(record_ids: Collection[int]) -> str:
    return ",".join(f"{record_id:d}" for record_id in sorted(record_ids))
