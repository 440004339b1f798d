from django.apps.registry import Apps
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor


def let_writers_choose(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    """The index's own limit on unmerged words would override a transaction's."""
    if editor.connection.vendor == "postgresql":
        editor.execute("ALTER INDEX catalog_words_lexemes RESET (gin_pending_list_limit)")


class Migration(migrations.Migration):
    dependencies = [("catalog", "0011_pica_sources")]

    operations = [migrations.RunPython(let_writers_choose, migrations.RunPython.noop)]
