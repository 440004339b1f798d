from django.db import migrations

from catalog.keys import create_table


class Migration(migrations.Migration):
    dependencies = [("catalog", "0001_initial")]

    operations = [
        migrations.RunPython(
            lambda apps, editor: create_table(editor, "catalog_key"),
            lambda apps, editor: editor.execute("DROP TABLE catalog_key"),
        ),
    ]
