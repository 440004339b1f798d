"""The inverted index of words: FTS5 on SQLite, a tsvector with GIN on PostgreSQL.

Both keep the text of `tokens`, one row for each record. PostgreSQL indexes the words without
their positions, of which it can hold too few, and reads the text to confirm a phrase.
"""

from collections.abc import Collection, Mapping

from django.db import connection

from catalog.indexing import pending_words
from core.db import bulk

TABLE = "catalog_words"


def replace(earlier: Collection[int], texts: Mapping[int, str]) -> None:
    """Drop the earlier records' words and store these, except where they are the same."""
    same = {n for n, text in held(earlier).items() if texts.get(n) == text}
    rows = sorted(item for item in texts.items() if item[0] not in same)
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            # FTS5 starts a new segment whenever the numbers stop rising. In one rising pass, a
            # word that a record keeps is also written once, not as a deletion and an addition.
            cursor.executemany(f"REPLACE INTO {TABLE} (rowid, text) VALUES (%s, %s)", rows)
            gone = [(record_id,) for record_id in sorted(set(earlier).difference(texts))]
            cursor.executemany(f"DELETE FROM {TABLE} WHERE rowid = %s", gone)
        else:
            if stale := set(earlier) - same:
                cursor.execute(f"DELETE FROM {TABLE} WHERE rowid IN ({_listed(stale)})")
            pending_words.expect(len(rows))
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
