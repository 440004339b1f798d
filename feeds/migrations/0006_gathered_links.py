from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("feeds", "0005_plural_names"),
    ]

    operations = [
        migrations.RemoveIndex(
            model_name="member",
            name="member_by_source",
        ),
        migrations.RemoveField(
            model_name="memberchange",
            name="control_number",
        ),
        migrations.RemoveField(
            model_name="memberchange",
            name="source",
        ),
        migrations.RemoveField(
            model_name="memberchange",
            name="words",
        ),
        migrations.AddField(
            model_name="member",
            name="gathered",
            field=models.BooleanField(default=False, help_text="It comes once for each provider."),
        ),
        migrations.AddField(
            model_name="memberchange",
            name="gathered",
            field=models.BooleanField(default=False, help_text="It comes once for each provider."),
        ),
        migrations.RemoveField(
            model_name="member",
            name="control_number",
        ),
        migrations.RemoveField(
            model_name="member",
            name="source",
        ),
        migrations.RemoveField(
            model_name="member",
            name="words",
        ),
    ]
