"""The description's keys read a no-break or thin space as a plain one."""

import re

from django.apps.registry import Apps
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor
from django.db.models import F

ODD_SPACE = re.compile("[\u00a0\u2000-\u200a\u202f\u205f\u3000]")


def rebuild(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    held = apps.get_model("catalog", "CatalogRecord").objects.values_list("data", flat=True)
    if any(ODD_SPACE.search(str(data, "utf-8")) for data in held.iterator()):
        derived = apps.get_model("catalog", "Index").objects.filter(kind="derived")
        derived.update(built_up_to=0, revision=F("revision") + 1)


class Migration(migrations.Migration):
    dependencies = [("catalog", "0012_pending_words")]

    operations = [migrations.RunPython(rebuild, rebuild)]
