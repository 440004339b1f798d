from django.apps.registry import Apps
from django.db import migrations, models
from django.db.backends.base.schema import BaseDatabaseSchemaEditor


def mark_withdrawals(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    """A delete file that is already staged must not go on to add or overlay anything."""
    rows = apps.get_model("imports", "StagedRecord").objects
    waiting = rows.filter(status="", problem="", batch__kind="import").exclude(outcome="")
    found = []
    for pk, data in waiting.values_list("pk", "data").iterator():
        # The stored form is a letter for the format, and then the leader.
        flavour, status, kind = bytes(data[:1]), bytes(data[6:7]), bytes(data[7:8])
        heading = (flavour, kind) == (b"M", b"z")
        if flavour != b"P" and (status == b"d" or (heading and status in (b"s", b"x"))):
            found.append(pk)
    for start in range(0, len(found), 500):
        marked = rows.filter(pk__in=found[start : start + 500])
        marked.update(deleted=True, unchanged=False, lost_tags="")
        marked.exclude(decision="ignore").update(
            decision="", decided_by="", decided_at=None, choices=None
        )
        marked.filter(outcome="matched").update(outcome="review", reason="withdrawn")


class Migration(migrations.Migration):
    dependencies = [
        ("imports", "0005_overlay_switches"),
    ]

    operations = [
        migrations.AddField(
            model_name="batch",
            name="if_poorer",
            field=models.CharField(
                choices=[
                    ("review", "Send it to review"),
                    ("keep", "Keep our description, and take numbers, links and items"),
                    ("overlay", "Overlay anyway"),
                ],
                default="review",
                max_length=10,
            ),
        ),
        migrations.AddField(
            model_name="profile",
            name="if_poorer",
            field=models.CharField(
                choices=[
                    ("review", "Send it to review"),
                    ("keep", "Keep our description, and take numbers, links and items"),
                    ("overlay", "Overlay anyway"),
                ],
                default="review",
                max_length=10,
                verbose_name="when a match is poorer than ours",
            ),
        ),
        migrations.AddField(
            model_name="stagedrecord",
            name="deleted",
            field=models.BooleanField(
                db_default=False, help_text="The sender withdraws the record."
            ),
        ),
        migrations.AddField(
            model_name="stagedrecord",
            name="effects_json",
            field=models.TextField(db_default=""),
        ),
        migrations.AddField(
            model_name="stagedrecord",
            name="left_out_tags",
            field=models.TextField(db_default="", help_text="Incoming tags that would stay out."),
        ),
        migrations.AddField(
            model_name="stagedrecord",
            name="poorer",
            field=models.TextField(
                db_default="", help_text="What is poorer than ours, one a line."
            ),
        ),
        migrations.AddField(
            model_name="stagedrecord",
            name="replaced_tags",
            field=models.TextField(db_default="", help_text="Tags whose values would change."),
        ),
        migrations.AlterField(
            model_name="stagedrecord",
            name="decision",
            field=models.CharField(
                choices=[
                    ("replace", "Overlay the catalogue record"),
                    ("add", "Add as a new record"),
                    ("ignore", "Skip"),
                    ("keep", "Keep our description, and take numbers, links and items"),
                    ("remove", "Remove the catalogue record"),
                    ("unlink", "Remove this vendor's links"),
                ],
                db_default="",
                max_length=10,
            ),
        ),
        migrations.AlterField(
            model_name="stagedrecord",
            name="reason",
            field=models.CharField(
                choices=[
                    ("tie", "Several catalogue records match equally well."),
                    ("contested", "Another record in this file matches the same catalogue record."),
                    ("too_common", "Key too common: over 1,000 records share it."),
                    ("locked", "The catalogue record is locked against overlay."),
                    ("edited", "The catalogue record has changed since it was matched."),
                    (
                        "gained",
                        "The catalogue has gained a matching record since this file was staged.",
                    ),
                    ("gone", "The chosen catalogue record has been removed."),
                    ("thinner", "It is much thinner than the catalogue record it would replace."),
                    ("poorer", "Its description is poorer than ours."),
                    ("withdrawn", "The sender withdraws this record, which we hold."),
                    ("withdrawn_later", "A later record in this file withdraws it."),
                    ("has_items", "The catalogue record has items, so it cannot be removed."),
                    ("borderline", "The best candidate is doubtful."),
                    ("same_link", "The catalogue has this title with the same link."),
                    ("near_repeat", "It may repeat an earlier record in this file."),
                    ("other_type", "The rule is for another type of record."),
                    (
                        "other_format",
                        "The catalogue record is in another format, so this one cannot overlay it.",
                    ),
                ],
                db_default="",
                max_length=15,
            ),
        ),
        migrations.AlterField(
            model_name="stagedrecord",
            name="status",
            field=models.CharField(
                choices=[
                    ("added", "Added"),
                    ("replaced", "Overlaid"),
                    ("unchanged", "Unchanged"),
                    ("ignored", "Skipped"),
                    ("withdrawn", "Withdrawn"),
                ],
                db_default="",
                max_length=10,
            ),
        ),
        migrations.RunPython(mark_withdrawals, migrations.RunPython.noop),
    ]
