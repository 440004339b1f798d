import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("matching", "0001_initial"),
    ]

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
                        choices=[
                            ("import", "Import"),
                            ("load", "Catalogue load"),
                            ("duplicates", "Search for duplicates"),
                        ],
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
                            ("cleaned", "Cleaned"),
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
                (
                    "encoding_samples",
                    models.JSONField(default=list, help_text="Empty unless it is in doubt."),
                ),
                (
                    "flavours",
                    models.JSONField(default=list, help_text="Those that its records have."),
                ),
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
                ("cleaned_at", models.DateTimeField(null=True)),
                ("profile", models.CharField(blank=True, max_length=100)),
                ("overlay_dump", models.JSONField(null=True)),
                ("template_dump", models.JSONField(null=True)),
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
                    "item_action",
                    models.CharField(
                        choices=[
                            ("always_add", "Always add items"),
                            ("add_only_for_matches", "Add items only if the record matched"),
                            ("add_only_for_new", "Add items only if the record did not match"),
                            ("replace", "Update or add items only if the record matched"),
                            ("ignore", "Ignore items"),
                        ],
                        default="always_add",
                        max_length=25,
                    ),
                ),
                ("own_records", models.BooleanField(default=False)),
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
            name="ModificationTemplate",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=100, unique=True, verbose_name="name")),
                (
                    "description",
                    models.CharField(blank=True, max_length=255, verbose_name="description"),
                ),
            ],
            options={
                "verbose_name": "modification template",
                "verbose_name_plural": "modification templates",
                "ordering": ("name",),
            },
        ),
        migrations.CreateModel(
            name="OverlaySet",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=100, unique=True, verbose_name="name")),
                (
                    "description",
                    models.CharField(blank=True, max_length=255, verbose_name="description"),
                ),
                (
                    "is_default",
                    models.BooleanField(
                        default=False,
                        help_text="Used when an import names no set.",
                        verbose_name="default",
                    ),
                ),
            ],
            options={
                "verbose_name": "overlay set",
                "verbose_name_plural": "overlay sets",
                "ordering": ("-is_default", "name"),
            },
        ),
        migrations.CreateModel(
            name="DuplicateGroup",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.IntegerField()),
                (
                    "sequel",
                    models.IntegerField(
                        help_text="The group that takes this one's overflow.", null=True
                    ),
                ),
                (
                    "score",
                    models.BigIntegerField(default=0, help_text="That of its weakest match."),
                ),
                ("doubtful", models.BooleanField(default=False)),
                (
                    "decision",
                    models.CharField(
                        blank=True,
                        choices=[("merge", "To be merged"), ("dismiss", "Not duplicates")],
                        max_length=10,
                    ),
                ),
                ("keeper_id", models.BigIntegerField(null=True)),
                ("decided_by", models.CharField(blank=True, max_length=150)),
                ("decided_at", models.DateTimeField(null=True)),
                ("merged", models.BooleanField(default=False)),
                (
                    "obstacle",
                    models.TextField(
                        blank=True, help_text="Why merging or undoing passed it over."
                    ),
                ),
                (
                    "notes",
                    models.TextField(blank=True, help_text="What the merge left out, one a line."),
                ),
                (
                    "batch",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="groups",
                        to="imports.batch",
                    ),
                ),
            ],
            options={
                "ordering": ("number",),
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="DuplicateMember",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("record_id", models.BigIntegerField()),
                ("digest", models.BigIntegerField()),
                ("control_number", models.TextField()),
                (
                    "system_number",
                    models.TextField(help_text="The library system's number for it."),
                ),
                ("title", models.TextField()),
                (
                    "doubt",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("borderline", "The match is doubtful."),
                            ("chain", "It matches one record of this group, but not all."),
                            ("rival", "It also matches a record outside this group."),
                            ("crowd", "So many records match that the rule may be too loose."),
                        ],
                        max_length=10,
                    ),
                ),
                (
                    "evidence",
                    models.JSONField(help_text="The verdict that brought it in.", null=True),
                ),
                (
                    "included",
                    models.BooleanField(
                        default=True, help_text="False once a person has unticked it."
                    ),
                ),
                (
                    "batch",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="members",
                        to="imports.batch",
                    ),
                ),
                (
                    "group",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="members",
                        to="imports.duplicategroup",
                    ),
                ),
            ],
            options={
                "ordering": ("record_id",),
                "default_permissions": (),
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
                            ("search", "Searching"),
                            ("merge", "Merging"),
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
            },
        ),
        migrations.CreateModel(
            name="ModificationStep",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("position", models.PositiveIntegerField(default=0, verbose_name="position")),
                (
                    "action",
                    models.CharField(
                        choices=[
                            ("add_field", "Add a new field"),
                            ("update_field", "Update a field, or add it"),
                            ("delete_field", "Delete"),
                            ("copy_field", "Copy"),
                            ("copy_and_replace_field", "Copy and replace"),
                            ("move_field", "Move"),
                        ],
                        max_length=30,
                        verbose_name="action",
                    ),
                ),
                ("tag", models.CharField(max_length=16, verbose_name="tag")),
                ("subfield", models.CharField(blank=True, max_length=2, verbose_name="subfield")),
                (
                    "first_only",
                    models.BooleanField(
                        choices=[(False, "All"), (True, "The first")],
                        default=False,
                        verbose_name="occurrences",
                    ),
                ),
                ("value", models.CharField(blank=True, max_length=2000, verbose_name="value")),
                (
                    "indicators",
                    models.CharField(
                        blank=True, max_length=2, verbose_name="indicators of a new field"
                    ),
                ),
                ("to_tag", models.CharField(blank=True, max_length=16, verbose_name="to tag")),
                (
                    "to_subfield",
                    models.CharField(blank=True, max_length=2, verbose_name="to subfield"),
                ),
                (
                    "to_new_field",
                    models.BooleanField(
                        choices=[(False, "Existing fields, if any"), (True, "A new field")],
                        default=False,
                        verbose_name="put a subfield in",
                    ),
                ),
                (
                    "pattern",
                    models.CharField(blank=True, max_length=500, verbose_name="replace pattern"),
                ),
                ("replacement", models.CharField(blank=True, max_length=2000, verbose_name="with")),
                ("modifiers", models.CharField(blank=True, max_length=8, verbose_name="modifiers")),
                (
                    "condition",
                    models.CharField(
                        blank=True,
                        choices=[("", "Always"), ("if", "Only if"), ("unless", "Unless")],
                        max_length=6,
                        verbose_name="when",
                    ),
                ),
                (
                    "if_tag",
                    models.CharField(blank=True, max_length=16, verbose_name="condition tag"),
                ),
                (
                    "if_subfield",
                    models.CharField(blank=True, max_length=2, verbose_name="condition subfield"),
                ),
                (
                    "comparison",
                    models.CharField(
                        choices=[
                            ("exists", "exists"),
                            ("not_exists", "does not exist"),
                            ("equals", "equals"),
                            ("not_equals", "does not equal"),
                        ],
                        default="exists",
                        max_length=10,
                        verbose_name="test",
                    ),
                ),
                (
                    "if_value",
                    models.CharField(blank=True, max_length=500, verbose_name="compared with"),
                ),
                (
                    "if_pattern",
                    models.BooleanField(
                        choices=[(False, "Exact text"), (True, "Regular expression")],
                        default=False,
                        verbose_name="read as",
                    ),
                ),
                (
                    "template",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="steps",
                        to="imports.modificationtemplate",
                    ),
                ),
            ],
            options={
                "verbose_name": "step",
                "verbose_name_plural": "steps",
                "ordering": ("position", "id"),
            },
        ),
        migrations.CreateModel(
            name="OverlayRule",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("tag", models.CharField(max_length=60, verbose_name="tag")),
                (
                    "preset",
                    models.CharField(
                        choices=[
                            ("protect", "Protect"),
                            ("overwrite", "Overwrite"),
                            ("add_new", "Add new"),
                            ("add_and_append", "Add and append"),
                            ("protect_from_deletion", "Protect from deletion"),
                            ("custom", "Custom switches"),
                        ],
                        default="protect",
                        max_length=24,
                        verbose_name="treatment",
                    ),
                ),
                ("may_add", models.BooleanField(default=False, verbose_name="add")),
                ("may_append", models.BooleanField(default=False, verbose_name="append")),
                ("may_remove", models.BooleanField(default=False, verbose_name="remove")),
                ("may_delete", models.BooleanField(default=False, verbose_name="delete")),
                (
                    "when",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("indicator1", "First indicator is"),
                            ("indicator2", "Second indicator is"),
                            ("has", "It has the subfield"),
                            ("equals", "The subfield equals"),
                            ("contains", "The subfield contains"),
                        ],
                        max_length=12,
                        verbose_name="only if",
                    ),
                ),
                ("subfield", models.CharField(blank=True, max_length=1, verbose_name="subfield")),
                ("text", models.CharField(blank=True, max_length=200, verbose_name="value")),
                (
                    "flavour",
                    models.CharField(
                        blank=True,
                        choices=[("marc21", "MARC 21"), ("unimarc", "UNIMARC"), ("pica", "PICA+")],
                        max_length=8,
                        verbose_name="format",
                    ),
                ),
                (
                    "record_type",
                    models.CharField(
                        blank=True,
                        choices=[("biblio", "Bibliographic"), ("authority", "Authority")],
                        max_length=10,
                        verbose_name="record type",
                    ),
                ),
                (
                    "overlay_set",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="rules",
                        to="imports.overlayset",
                    ),
                ),
            ],
            options={
                "verbose_name": "rule",
                "verbose_name_plural": "rules",
                "ordering": ("pk",),
            },
        ),
        migrations.CreateModel(
            name="Profile",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=100, unique=True, verbose_name="name")),
                (
                    "description",
                    models.CharField(blank=True, max_length=255, verbose_name="description"),
                ),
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
                        verbose_name="when a record matches",
                    ),
                ),
                (
                    "no_match",
                    models.CharField(
                        choices=[("add", "Add as a new record"), ("ignore", "Skip")],
                        default="add",
                        max_length=10,
                        verbose_name="when it does not",
                    ),
                ),
                (
                    "item_action",
                    models.CharField(
                        choices=[
                            ("always_add", "Always add items"),
                            ("add_only_for_matches", "Add items only if the record matched"),
                            ("add_only_for_new", "Add items only if the record did not match"),
                            ("replace", "Update or add items only if the record matched"),
                            ("ignore", "Ignore items"),
                        ],
                        default="always_add",
                        max_length=25,
                        verbose_name="items",
                    ),
                ),
                (
                    "own_records",
                    models.BooleanField(
                        default=False,
                        help_text="Its record numbers (999$c) and item numbers are then kept.",
                        verbose_name="the file comes from our own library system",
                    ),
                ),
                (
                    "overlay_set",
                    models.ForeignKey(
                        blank=True,
                        help_text="Leave it empty for the default set.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="imports.overlayset",
                        verbose_name="overlay rules",
                    ),
                ),
                (
                    "rule",
                    models.ForeignKey(
                        blank=True,
                        help_text="Leave it empty for the default rule.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="matching.matcher",
                        verbose_name="matching rule",
                    ),
                ),
                (
                    "template",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="imports.modificationtemplate",
                        verbose_name="modification template",
                    ),
                ),
            ],
            options={
                "verbose_name": "profile",
                "ordering": ("name",),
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
                            (
                                "thinner",
                                "It is much thinner than the catalogue record it would replace.",
                            ),
                            ("borderline", "The best candidate is doubtful."),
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
                    "unchanged",
                    models.BooleanField(
                        db_default=False, help_text="Overlay would change nothing."
                    ),
                ),
                (
                    "lost_tags",
                    models.TextField(db_default="", help_text="Tags that overlay would thin out."),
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
                    "choices",
                    models.JSONField(help_text="Single fields to keep or to drop.", null=True),
                ),
                ("edited_by", models.CharField(db_default="", max_length=150)),
                ("edited_at", models.DateTimeField(null=True)),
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
                (
                    "item_notes",
                    models.TextField(db_default="", help_text="Items left out, one a line."),
                ),
                ("warned", models.BooleanField(help_text="It has warnings or item notes.")),
                (
                    "words",
                    models.TextField(
                        help_text="Control number, author and title, folded for filtering."
                    ),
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
            },
        ),
        migrations.AddConstraint(
            model_name="duplicategroup",
            constraint=models.UniqueConstraint(fields=("batch", "number"), name="group_number"),
        ),
        migrations.AddConstraint(
            model_name="duplicatemember",
            constraint=models.UniqueConstraint(fields=("batch", "record_id"), name="in_one_group"),
        ),
        migrations.AddConstraint(
            model_name="job",
            constraint=models.UniqueConstraint(
                condition=models.Q(("state__in", ["queued", "running"])),
                fields=("batch",),
                name="one_job_at_a_time",
            ),
        ),
        migrations.AddIndex(
            model_name="stagedrecord",
            index=models.Index(
                fields=["batch", "outcome", "decision", "status", "position"],
                name="staged_by_outcome",
            ),
        ),
        migrations.AddIndex(
            model_name="stagedrecord",
            index=models.Index(fields=["batch", "target_id"], name="staged_by_target"),
        ),
        migrations.AddIndex(
            model_name="stagedrecord",
            index=models.Index(
                fields=[
                    "batch",
                    "position",
                    "outcome",
                    "decision",
                    "status",
                    "score",
                    "unchanged",
                    "conflict",
                    "warned",
                    "lost_tags",
                    "words",
                ],
                name="staged_filter",
            ),
        ),
        migrations.AddConstraint(
            model_name="stagedrecord",
            constraint=models.UniqueConstraint(fields=("batch", "position"), name="staged_place"),
        ),
        migrations.AddConstraint(
            model_name="uploadpart",
            constraint=models.UniqueConstraint(fields=("batch", "number"), name="upload_part"),
        ),
    ]
