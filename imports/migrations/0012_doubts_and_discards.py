from typing import Any

import orjson
from django.db import migrations, models

from imports.staging.doubts import doubt_in
from matching.engine.evidence import Evidence, Verdict


def note_doubts(apps: Any, schema_editor: Any) -> None:
    """Records that wait already are grouped like those staged from now on."""
    rows = apps.get_model("imports", "StagedRecord").objects.using(schema_editor.connection.alias)
    doubtful = rows.filter(outcome="review", reason__in=["borderline", "near_repeat"])
    for pk in list(doubtful.values_list("pk", flat=True)):
        row = rows.filter(pk=pk)
        reason, evidence, repeat = row.values_list("reason", "evidence_json", "repeat_json").get()
        if reason == "borderline":
            row.update(doubt=doubt_in(Evidence.load(orjson.loads(evidence)).best))
        elif repeat:
            row.update(doubt=doubt_in(Verdict.load(orjson.loads(repeat))))


class Migration(migrations.Migration):
    dependencies = [
        ("imports", "0011_staged_source"),
    ]

    operations = [
        migrations.AddField(
            model_name="batch",
            name="discarded_by",
            field=models.CharField(blank=True, db_default="", default="", max_length=150),
        ),
        migrations.AddField(
            model_name="stagedrecord",
            name="doubt",
            field=models.TextField(
                db_default="", help_text="What keeps its candidate from being sure."
            ),
        ),
        migrations.AlterField(
            model_name="batch",
            name="state",
            field=models.CharField(
                choices=[
                    ("staging", "Staging"),
                    ("staged", "Not imported yet"),
                    ("committing", "Importing"),
                    ("committed", "Imported"),
                    ("reverting", "Undoing"),
                    ("reverted", "Undone"),
                    ("cleaned", "Cleaned"),
                    ("discarded", "Discarded"),
                ],
                default="staging",
                max_length=12,
                verbose_name="state",
            ),
        ),
        migrations.RunPython(note_doubts, migrations.RunPython.noop),
    ]
