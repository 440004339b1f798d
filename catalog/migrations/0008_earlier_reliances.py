"""Note what the batches imported so far count on, as far as their rows still tell."""

from typing import Any

from django.db import migrations
from django.db.models import Max, Q

CHUNK = 2000


def note_reliances(apps: Any, schema_editor: Any) -> None:
    reliance = apps.get_model("catalog", "Reliance")
    versions = apps.get_model("catalog", "RecordVersion").objects.order_by("-id")
    batches = apps.get_model("imports", "Batch").objects.filter(jobs__kind__in=["commit", "merge"])
    for batch in batches.annotate(ended=Max("jobs__heartbeat")).order_by("id"):
        clock = versions.filter(at__lte=batch.ended).values_list("id", flat=True).first() or 0
        held = Q(status="unchanged") | Q(status="ignored", decision="")
        rows = batch.records.filter(held, target_id__isnull=False)
        keepers = batch.groups.filter(merged=True)
        found = [
            *rows.values_list("position", "target_id", "record_id"),
            *keepers.values_list("number", "keeper_id", "keeper_id"),
        ]
        for start in range(0, len(found), CHUNK):
            reliance.objects.bulk_create(
                reliance(
                    batch_id=batch.pk,
                    position=position,
                    record_id=record_id,
                    clock=clock,
                    on_content=became is not None,
                )
                for position, record_id, became in found[start : start + CHUNK]
            )


class Migration(migrations.Migration):
    dependencies = [("catalog", "0007_reliance"), ("imports", "0004_general_jobs")]

    operations = [migrations.RunPython(note_reliances, migrations.RunPython.noop)]
