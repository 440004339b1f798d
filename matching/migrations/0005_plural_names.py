import django.db.models.functions.text
from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [
        ("matching", "0004_one_word_for_each_thing"),
    ]

    operations = [
        migrations.AlterModelOptions(
            name="matcher",
            options={
                "ordering": (django.db.models.functions.text.Lower("code"),),
                "verbose_name": "matching rule",
                "verbose_name_plural": "matching rules",
            },
        ),
    ]
