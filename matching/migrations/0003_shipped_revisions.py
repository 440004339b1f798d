from datetime import timedelta

from django.apps.registry import Apps
from django.db import migrations, models


def mark_shipped(apps: Apps, _schema_editor: object) -> None:
    """Release 0.1.0 stored each of its rules straight after claiming it, before the next claim.

    The time tells such a rule from one that a script stored under the same code, which has no
    person and no note either.
    """
    claims = dict(apps.get_model("catalog", "Shipped").objects.values_list("name", "at"))
    revisions = apps.get_model("matching", "RuleRevision").objects
    for revision in revisions.filter(number=1, person="", note=""):
        if claimed := claims.get(f"rule {revision.dump['code']}"):
            later = [at for at in claims.values() if at > claimed]
            if claimed <= revision.at <= min([*later, claimed + timedelta(minutes=1)]):
                revisions.filter(pk=revision.pk).update(shipped=True)


class Migration(migrations.Migration):
    dependencies = (("catalog", "0001_initial"), ("matching", "0002_sure_matches"))

    operations = (
        migrations.AddField(
            model_name="rulerevision",
            name="shipped",
            field=models.BooleanField(default=False, help_text="It came with Dovetail."),
        ),
        migrations.RunPython(mark_shipped, migrations.RunPython.noop),
    )
