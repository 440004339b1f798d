from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [
        ("imports", "0014_plain_text_steps"),
    ]

    operations = [
        migrations.AlterModelOptions(
            name="profile",
            options={
                "ordering": ("name",),
                "verbose_name": "profile",
                "verbose_name_plural": "profiles",
            },
        ),
    ]
