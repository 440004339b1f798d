from django.apps.registry import Apps
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor


def sample_fewer_rows(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    """ANALYZE splits each sampled row into words. The highest target sets the sample's size."""
    if editor.connection.vendor == "postgresql":
        editor.execute(
            "ALTER TABLE catalog_words ALTER rowid SET STATISTICS 10, ALTER text SET STATISTICS 0"
        )


def merge_less_often(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    """Every merge of FTS5's segments rewrites their words."""
    if editor.connection.vendor == "sqlite":
        editor.execute("INSERT INTO catalog_words(catalog_words, rank) VALUES ('automerge', 32)")


class Migration(migrations.Migration):
    dependencies = [("catalog", "0004_rebuild_description")]

    operations = [
        migrations.RunPython(sample_fewer_rows, migrations.RunPython.noop),
        migrations.RunPython(merge_less_often, migrations.RunPython.noop),
    ]
