from django.apps.registry import Apps
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor


def create(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    if editor.connection.vendor == "sqlite":
        editor.execute(
            "CREATE VIRTUAL TABLE catalog_words USING "
            """fts5(text, tokenize="ascii tokenchars '_+#'", columnsize=0)"""
        )
        # A chunk's words then reach the disk as one segment, and segments are merged less often.
        for setting, value in (("hashsize", 16 << 20), ("automerge", 16), ("crisismerge", 64)):
            editor.execute(
                f"INSERT INTO catalog_words(catalog_words, rank) VALUES ('{setting}', {value})"
            )
    else:
        # The text is kept out of the rows, so that counting hits reads a small table. The
        # function's cost stops the planner from ever preferring it to the index.
        editor.execute(
            'CREATE TABLE catalog_words (rowid bigint PRIMARY KEY, text text COLLATE "C" NOT NULL) '
            "WITH (toast_tuple_target = 128)"
        )
        editor.execute("ALTER TABLE catalog_words ALTER text SET STORAGE EXTERNAL")
        editor.execute(
            "CREATE OR REPLACE FUNCTION catalog_lexemes(text) RETURNS tsvector IMMUTABLE STRICT "
            "LANGUAGE plpgsql COST 100000 AS "
            "$$ BEGIN RETURN array_to_tsvector(string_to_array($1, ' ')); END $$",
            None,
        )
        editor.execute(
            "CREATE INDEX catalog_words_lexemes ON catalog_words USING gin (catalog_lexemes(text)) "
            "WITH (gin_pending_list_limit = 16384)"
        )
        editor.execute("ALTER INDEX catalog_words_lexemes ALTER COLUMN 1 SET STATISTICS 10")


class Migration(migrations.Migration):
    dependencies = [("catalog", "0002_key_table")]

    operations = [
        migrations.RunPython(
            create,
            lambda apps, editor: editor.execute("DROP TABLE catalog_words"),
        ),
    ]
