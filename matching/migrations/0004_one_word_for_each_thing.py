import django.db.models.functions.text
from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [
        ("matching", "0003_shipped_revisions"),
    ]

    operations = [
        migrations.AlterModelOptions(
            name="matcher",
            options={
                "ordering": (django.db.models.functions.text.Lower("code"),),
                "verbose_name": "matching rule",
            },
        ),
    ]
