import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="StagedKey",
            fields=[
                (
                    "pk",
                    models.CompositePrimaryKey(
                        "batch_id",
                        "index_id",
                        "value",
                        "record_id",
                        blank=True,
                        editable=False,
                        primary_key=True,
                        serialize=False,
                    ),
                ),
                ("batch_id", models.BigIntegerField()),
                ("index_id", models.IntegerField()),
                ("value", models.TextField()),
                ("record_id", models.BigIntegerField()),
            ],
            options={
                "db_table": "imports_stagedkey",
                "managed": False,
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Batch",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[("import", "Import"), ("load", "Catalogue load")],
                        default="import",
                        max_length=12,
                        verbose_name="kind",
                    ),
                ),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("staging", "Staging"),
                            ("staged", "Awaiting approval"),
                            ("committing", "Importing"),
                            ("committed", "Imported"),
                            ("reverting", "Undoing"),
                            ("reverted", "Undone"),
                        ],
                        default="staging",
                        max_length=12,
                        verbose_name="state",
                    ),
                ),
                ("file_name", models.CharField(max_length=255, verbose_name="file")),
                ("size", models.BigIntegerField(default=0)),
                ("sha256", models.CharField(db_index=True, max_length=64)),
                ("format", models.CharField(blank=True, max_length=20)),
                ("encoding", models.CharField(blank=True, max_length=30)),
                ("comment", models.CharField(blank=True, max_length=255, verbose_name="comment")),
                (
                    "person",
                    models.CharField(blank=True, max_length=150, verbose_name="uploaded by"),
                ),
                (
                    "created_at",
                    models.DateTimeField(
                        default=django.utils.timezone.now, verbose_name="uploaded"
                    ),
                ),
                ("total", models.IntegerField(default=0, verbose_name="records")),
                ("rule_dump", models.JSONField(null=True)),
                ("rule_revision", models.PositiveIntegerField(default=0)),
                (
                    "on_match",
                    models.CharField(
                        choices=[
                            ("replace", "Overlay the catalogue record"),
                            ("add", "Add as a new record"),
                            ("ignore", "Skip"),
                        ],
                        default="replace",
                        max_length=10,
                    ),
                ),
                (
                    "no_match",
                    models.CharField(
                        choices=[
                            ("replace", "Overlay the catalogue record"),
                            ("add", "Add as a new record"),
                            ("ignore", "Skip"),
                        ],
                        default="add",
                        max_length=10,
                    ),
                ),
                (
                    "clock",
                    models.BigIntegerField(
                        default=0, help_text="The catalogue's clock as matching began."
                    ),
                ),
            ],
            options={
                "verbose_name": "batch",
                "verbose_name_plural": "batches",
                "ordering": ("-id",),
                "permissions": (
                    ("review_batch", "Can decide on staged records"),
                    ("commit_batch", "Can approve a batch"),
                    ("revert_batch", "Can undo a batch"),
                    ("load_catalog", "Can load records unmatched"),
                ),
            },
        ),
        migrations.CreateModel(
            name="Job",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("load", "Loading"),
                            ("stage", "Staging"),
                            ("commit", "Importing"),
                            ("revert", "Undoing"),
                        ],
                        max_length=10,
                    ),
                ),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("queued", "Waiting for a worker"),
                            ("running", "Running"),
                            ("done", "Done"),
                            ("failed", "Failed"),
                            ("cancelled", "Stopped"),
                        ],
                        db_index=True,
                        default="queued",
                        max_length=10,
                    ),
                ),
                ("person", models.CharField(blank=True, max_length=150)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "phase",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("reading", "Reading the file"),
                            ("keying", "Preparing to match again"),
                            ("matching", "Matching records"),
                            ("writing", "Changing the catalogue"),
                        ],
                        max_length=10,
                    ),
                ),
                (
                    "cursor",
                    models.BigIntegerField(default=0, help_text="How far the phase has got."),
                ),
                (
                    "claimed",
                    models.BigIntegerField(
                        default=0, help_text="Matching has been handed out to here."
                    ),
                ),
                ("done", models.BigIntegerField(default=0)),
                ("total", models.BigIntegerField(default=0)),
                ("result", models.JSONField(default=dict)),
                ("error", models.TextField(blank=True)),
                (
                    "token",
                    models.CharField(
                        blank=True, help_text="Names the process at work.", max_length=32
                    ),
                ),
                ("heartbeat", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "attempts",
                    models.IntegerField(default=0, help_text="Starts since it last made progress."),
                ),
                (
                    "batch",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="jobs",
                        to="imports.batch",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("state__in", ["queued", "running"])),
                        fields=("batch",),
                        name="one_job_at_a_time",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="StagedRecord",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("position", models.IntegerField()),
                (
                    "outcome",
                    models.CharField(
                        choices=[
                            ("matched", "Matched"),
                            ("new", "New"),
                            ("review", "Needs review"),
                            ("duplicate", "Repeat in file"),
                            ("invalid", "Damaged"),
                        ],
                        db_default="",
                        max_length=10,
                    ),
                ),
                (
                    "reason",
                    models.CharField(
                        choices=[
                            ("tie", "Several catalogue records match equally well."),
                            (
                                "contested",
                                "Another record in this file matches the same catalogue record.",
                            ),
                            ("too_common", "Key too common: over 1,000 records share it."),
                            ("locked", "The catalogue record is locked against overlay."),
                            ("edited", "The catalogue record has changed since it was matched."),
                            (
                                "gained",
                                "The catalogue has gained a matching record since this file was staged.",
                            ),
                            ("gone", "The chosen catalogue record has been removed."),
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
                ("score", models.BigIntegerField(null=True)),
                (
                    "target_id",
                    models.BigIntegerField(help_text="The catalogue record to overlay.", null=True),
                ),
                (
                    "target_digest",
                    models.BigIntegerField(help_text="That record, as it was seen.", null=True),
                ),
                (
                    "repeats",
                    models.IntegerField(
                        help_text="The position of the record it repeats.", null=True
                    ),
                ),
                (
                    "decision",
                    models.CharField(
                        choices=[
                            ("replace", "Overlay the catalogue record"),
                            ("add", "Add as a new record"),
                            ("ignore", "Skip"),
                        ],
                        db_default="",
                        max_length=10,
                    ),
                ),
                ("decided_by", models.CharField(db_default="", max_length=150)),
                ("decided_at", models.DateTimeField(null=True)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("added", "Added"),
                            ("replaced", "Overlaid"),
                            ("unchanged", "Unchanged"),
                            ("ignored", "Skipped"),
                        ],
                        db_default="",
                        max_length=10,
                    ),
                ),
                (
                    "record_id",
                    models.BigIntegerField(help_text="The catalogue record it became.", null=True),
                ),
                (
                    "conflict",
                    models.BooleanField(db_default=False, help_text="Undo had to leave it alone."),
                ),
                ("control_number", models.TextField()),
                ("title", models.TextField()),
                ("author", models.TextField()),
                ("year", models.CharField(max_length=4)),
                ("problem", models.TextField(help_text="Why it could not be read.")),
                (
                    "warnings",
                    models.TextField(
                        help_text="Repairs and guesses made in reading it, one a line."
                    ),
                ),
                ("digest", models.BigIntegerField()),
                ("evidence_json", models.TextField(db_default="{}")),
                ("repeat_json", models.TextField(db_default="")),
                (
                    "data",
                    models.BinaryField(help_text="The packed record, or a damaged one as it came."),
                ),
                (
                    "batch",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="records",
                        to="imports.batch",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
                "indexes": [
                    models.Index(
                        fields=["batch", "outcome", "decision", "status", "position"],
                        name="staged_by_outcome",
                    ),
                    models.Index(fields=["batch", "target_id"], name="staged_by_target"),
                ],
                "constraints": [
                    models.UniqueConstraint(fields=("batch", "position"), name="staged_place")
                ],
            },
        ),
        migrations.CreateModel(
            name="UploadPart",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.IntegerField()),
                ("data", models.BinaryField()),
                (
                    "batch",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="parts",
                        to="imports.batch",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
                "constraints": [
                    models.UniqueConstraint(fields=("batch", "number"), name="upload_part")
                ],
            },
        ),
    ]
