from typing import Any

import django.db.models.deletion
from django.db import migrations, models


def rename_permission(apps: Any, schema_editor: Any) -> None:
    """Django names a permission only when it makes it."""
    apps.get_model("auth", "Permission").objects.using(schema_editor.connection.alias).filter(
        content_type__app_label="imports", codename="commit_batch"
    ).update(name="Can import a batch")


class Migration(migrations.Migration):
    dependencies = [
        ("auth", "0012_alter_user_first_name_max_length"),
        ("imports", "0012_doubts_and_discards"),
    ]

    operations = [
        migrations.RunPython(rename_permission, migrations.RunPython.noop),
        migrations.AlterModelOptions(
            name="batch",
            options={
                "ordering": ("-id",),
                "permissions": (
                    ("review_batch", "Can decide on staged records"),
                    ("commit_batch", "Can import a batch"),
                    ("revert_batch", "Can undo a batch"),
                    ("load_catalog", "Can load records unmatched"),
                ),
                "verbose_name": "batch",
                "verbose_name_plural": "batches",
            },
        ),
        migrations.AlterModelOptions(
            name="overlayrule",
            options={
                "ordering": ("pk",),
                "verbose_name": "field rule",
                "verbose_name_plural": "field rules",
            },
        ),
        migrations.AlterField(
            model_name="profile",
            name="overlay_set",
            field=models.ForeignKey(
                blank=True,
                help_text="Leave it empty for the default set.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                to="imports.overlayset",
                verbose_name="overlay set",
            ),
        ),
    ]
