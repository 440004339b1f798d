from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("feeds", "0003_member_recall"),
    ]

    operations = [
        migrations.AlterField(
            model_name="feed",
            name="self_approve",
            field=models.BooleanField(default=False, verbose_name="import sure records by itself"),
        ),
        migrations.AlterField(
            model_name="feedfile",
            name="state",
            field=models.CharField(
                choices=[
                    ("unmatched", "Matches no pattern"),
                    ("queued", "Waits its turn"),
                    ("growing", "Still being written"),
                    ("failed", "Failed"),
                    ("skipped", "Skipped"),
                    ("repeat", "Had before"),
                    ("staging", "Staging"),
                    ("staged", "Staged"),
                    ("approved", "Imported by the feed"),
                ],
                max_length=10,
            ),
        ),
    ]
