from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [
        ("catalog", "0009_system_records"),
    ]

    operations = [
        migrations.AlterModelOptions(
            name="lookupscore",
            options={
                "default_permissions": ("view", "change"),
                "ordering": ("-points", "scheme"),
                "verbose_name": "lookup score",
                "verbose_name_plural": "lookup scores",
            },
        ),
        migrations.AlterModelOptions(
            name="stopword",
            options={
                "ordering": ("word",),
                "verbose_name": "stop word",
                "verbose_name_plural": "stop words",
            },
        ),
    ]
