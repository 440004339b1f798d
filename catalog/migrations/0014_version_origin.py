"""Each version names what made it, and an undo the version that it took back.

Earlier releases stored neither, so both are worked out here, once, from notes and batches.
"""

from typing import Any

from django.apps.registry import Apps
from django.db import migrations, models
from django.db.backends.base.schema import BaseDatabaseSchemaEditor
from django.db.models import Case, Min, Q, Value, When

BY_KIND = {"load": "load", "refresh": "system", "duplicates": "merge"}

# A batch's changes to one record are taken back newest first, so they pair up like brackets: an
# undo belongs to the last change before it at the same depth.
PAIR_UNDOS = """
UPDATE catalog_recordversion SET undoes = paired.earlier
FROM (
    SELECT id, origin, LAG(id) OVER (
        PARTITION BY batch_id, record_id, "position", depth ORDER BY id
    ) AS earlier
    FROM (
        SELECT id, origin, batch_id, record_id, "position",
            CASE origin WHEN 'undo' THEN 1 ELSE 0 END
            + SUM(CASE origin WHEN 'undo' THEN -1 ELSE 1 END) OVER (
                PARTITION BY batch_id, record_id, "position" ORDER BY id
            ) AS depth
        FROM catalog_recordversion WHERE batch_id IS NOT NULL AND NOT revertible
    ) nested
) paired
WHERE paired.id = catalog_recordversion.id AND paired.origin = 'undo'
"""


def _holds_messages(editor: BaseDatabaseSchemaEditor) -> bool:
    """A database in an encoding such as LATIN1 has no message, and refuses a search for one."""
    if editor.connection.vendor != "postgresql":
        return True
    with editor.connection.cursor() as cursor:
        cursor.execute("SHOW server_encoding")
        return cursor.fetchone()[0] in {"UTF8", "SQL_ASCII"}


def _noted(code: str, messages: bool) -> Q:
    """Notes with this code: a message since 0.4, and before that a sentence in English."""
    sentence = Q(note__startswith=code.partition("%")[0])
    return sentence | Q(note__startswith='\ufdd0{"":["' + code) if messages else sentence


def fill(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    versions = apps.get_model("catalog", "RecordVersion").objects
    batches: Any = apps.get_model("imports", "Batch").objects
    kinds = dict(batches.values_list("id", "kind"))
    messages = _holds_messages(editor)
    unbatched = versions.filter(batch_id=None)
    unbatched.filter(_noted("Restored version %(number)d", messages)).update(origin="restore")
    unbatched.exclude(system_before=None).update(origin="system")
    firsts = versions.exclude(batch_id=None).values("batch_id").annotate(first=Min("id"))
    for each in list(firsts):
        first = versions.defer("before").get(pk=each["first"])
        if first.batch_id in kinds:
            origin = BY_KIND.get(kinds[first.batch_id], "import")
        else:
            origin = "import" if first.system_before is None else "system"
        # A batch's first version has the file's name, which may itself begin "Undo of".
        undo = _noted("Undo of %(file)s", messages) & Q(revertible=False) & ~Q(note=first.note)
        versions.filter(batch_id=first.batch_id).update(
            origin=Case(When(undo, then=Value("undo")), default=Value(origin))
        )
    with editor.connection.cursor() as cursor:
        cursor.execute(PAIR_UNDOS)


class Migration(migrations.Migration):
    dependencies = [("catalog", "0013_odd_spaces"), ("imports", "0016_diverged_target")]

    operations = [
        migrations.AddField(
            model_name="recordversion",
            name="origin",
            field=models.CharField(
                choices=[
                    ("import", "import"),
                    ("load", "load"),
                    ("system", "library system"),
                    ("merge", "merge"),
                    ("edit", "edit by hand"),
                    ("restore", "restore"),
                    ("undo", "undo"),
                ],
                default="edit",
                max_length=10,
            ),
            preserve_default=False,
        ),
        migrations.AddField(
            model_name="recordversion",
            name="undoes",
            field=models.BigIntegerField(
                help_text="The version that an undo took back.", null=True
            ),
        ),
        migrations.RunPython(fill, migrations.RunPython.noop),
    ]
