"""The description's keys have changed. Rebuilding them also rewrites each record's words."""

from django.apps.registry import Apps
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor
from django.db.models import F


def rebuild(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    if apps.get_model("catalog", "CatalogRecord").objects.exists():
        indexes = apps.get_model("catalog", "Index").objects
        chosen = indexes.filter(kind="derived") or indexes.filter(name="keyword")
        chosen.update(built_up_to=0, revision=F("revision") + 1)


class Migration(migrations.Migration):
    dependencies = [("catalog", "0003_word_table")]

    operations = [migrations.RunPython(rebuild, rebuild)]
