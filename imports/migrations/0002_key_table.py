from django.db import migrations

from catalog.keys import create_table


class Migration(migrations.Migration):
    dependencies = [("imports", "0001_initial")]

    operations = [
        migrations.RunPython(
            lambda apps, editor: create_table(editor, "imports_stagedkey", "batch_id"),
            lambda apps, editor: editor.execute("DROP TABLE imports_stagedkey"),
        ),
    ]
