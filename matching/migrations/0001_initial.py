import django.db.models.deletion
import django.db.models.functions.text
import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Matcher",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("code", models.CharField(max_length=40, verbose_name="code")),
                (
                    "description",
                    models.CharField(blank=True, max_length=255, verbose_name="description"),
                ),
                (
                    "record_type",
                    models.CharField(
                        choices=[("biblio", "Bibliographic"), ("authority", "Authority")],
                        default="biblio",
                        max_length=10,
                        verbose_name="record type",
                    ),
                ),
                ("threshold", models.PositiveIntegerField(default=1000, verbose_name="threshold")),
                (
                    "review_threshold",
                    models.PositiveIntegerField(
                        blank=True, null=True, verbose_name="review threshold"
                    ),
                ),
                (
                    "last_used",
                    models.DateTimeField(editable=False, null=True, verbose_name="last used"),
                ),
                ("revision", models.PositiveIntegerField(default=0, editable=False)),
                (
                    "koha_id",
                    models.IntegerField(
                        editable=False, help_text="Its id in a Koha dump.", null=True
                    ),
                ),
            ],
            options={
                "verbose_name": "record matching rule",
                "ordering": (django.db.models.functions.text.Lower("code"),),
                "constraints": [
                    models.UniqueConstraint(
                        django.db.models.functions.text.Lower("code"), name="matcher_code"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="MatchCheck",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("pass_when_missing", models.BooleanField(default=False)),
                (
                    "matcher",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="checks",
                        to="matching.matcher",
                    ),
                ),
            ],
            options={
                "ordering": ("id",),
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Comparison",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("element", models.CharField(max_length=100)),
                ("same", models.IntegerField()),
                ("close", models.IntegerField()),
                ("different", models.IntegerField()),
                ("missing", models.IntegerField()),
                ("hold", models.JSONField(blank=True, default=list)),
                (
                    "matcher",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="comparisons",
                        to="matching.matcher",
                    ),
                ),
            ],
            options={
                "ordering": ("id",),
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Matchpoint",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("index", models.CharField(max_length=100)),
                ("score", models.PositiveIntegerField()),
                ("keys_from", models.CharField(blank=True, max_length=100)),
                (
                    "matcher",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="matchpoints",
                        to="matching.matcher",
                    ),
                ),
            ],
            options={
                "ordering": ("id",),
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Component",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "side",
                    models.CharField(
                        choices=[("source", "Source"), ("target", "Target")],
                        default="source",
                        max_length=6,
                    ),
                ),
                ("tag", models.CharField(max_length=20)),
                ("subfields", models.CharField(blank=True, max_length=80)),
                ("offset", models.IntegerField(default=0)),
                ("length", models.IntegerField(default=0)),
                ("norms", models.JSONField(blank=True, default=list)),
                (
                    "match_check",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="components",
                        to="matching.matchcheck",
                    ),
                ),
                (
                    "matchpoint",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="components",
                        to="matching.matchpoint",
                    ),
                ),
            ],
            options={
                "ordering": ("id",),
                "default_permissions": (),
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            ("matchpoint__isnull", True),
                            ("match_check__isnull", True),
                            _connector="XOR",
                        ),
                        name="component_has_one_owner",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="RuleRevision",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.PositiveIntegerField()),
                ("dump", models.JSONField()),
                ("person", models.CharField(blank=True, max_length=150)),
                ("note", models.TextField(blank=True)),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "matcher",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="revisions",
                        to="matching.matcher",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
                "constraints": [
                    models.UniqueConstraint(fields=("matcher", "number"), name="rule_revision")
                ],
            },
        ),
    ]
