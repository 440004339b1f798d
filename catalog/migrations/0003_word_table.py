from django.db import migrations

from catalog import words


class Migration(migrations.Migration):
    dependencies = [("catalog", "0002_key_table")]

    operations = [
        migrations.RunPython(
            lambda apps, editor: words.create_table(editor),
            lambda apps, editor: editor.execute("DROP TABLE catalog_words"),
        ),
    ]
