from django.apps.registry import Apps
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor

# The table is stored once, in key order, and compares bytes, not language.
SQLITE = "CREATE TABLE catalog_key (index_id integer NOT NULL, value text NOT NULL, record_id bigint NOT NULL, PRIMARY KEY (index_id, value, record_id)) WITHOUT ROWID"
POSTGRESQL = 'CREATE TABLE catalog_key (index_id integer NOT NULL, value text COLLATE "C" NOT NULL, record_id bigint NOT NULL, PRIMARY KEY (index_id, value, record_id))'


def create(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    editor.execute(SQLITE if editor.connection.vendor == "sqlite" else POSTGRESQL)


class Migration(migrations.Migration):
    dependencies = [("catalog", "0001_initial")]

    operations = [
        migrations.RunPython(create, lambda apps, editor: editor.execute("DROP TABLE catalog_key")),
    ]
