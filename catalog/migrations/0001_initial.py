import django.core.validators
import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Key",
            fields=[
                (
                    "pk",
                    models.CompositePrimaryKey(
                        "index_id",
                        "value",
                        "record_id",
                        blank=True,
                        editable=False,
                        primary_key=True,
                        serialize=False,
                    ),
                ),
                ("index_id", models.IntegerField()),
                ("value", models.TextField()),
                ("record_id", models.BigIntegerField()),
            ],
            options={
                "db_table": "catalog_key",
                "managed": False,
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="CatalogRecord",
            fields=[
                (
                    "id",
                    models.BigIntegerField(
                        primary_key=True, serialize=False, verbose_name="number"
                    ),
                ),
                (
                    "record_type",
                    models.CharField(
                        choices=[("biblio", "Bibliographic"), ("authority", "Authority")],
                        max_length=10,
                        verbose_name="record type",
                    ),
                ),
                (
                    "flavour",
                    models.CharField(
                        choices=[("marc21", "MARC 21"), ("unimarc", "UNIMARC"), ("pica", "PICA+")],
                        max_length=10,
                        verbose_name="format",
                    ),
                ),
                ("digest", models.BigIntegerField()),
                (
                    "locked",
                    models.BooleanField(default=False, verbose_name="locked against overlay"),
                ),
                ("changed_at", models.DateTimeField(verbose_name="last changed")),
                ("control_number", models.TextField(verbose_name="control number")),
                ("title", models.TextField(verbose_name="title")),
                ("author", models.TextField(verbose_name="author")),
                ("year", models.CharField(max_length=4, verbose_name="year")),
                ("data", models.BinaryField()),
            ],
            options={
                "verbose_name": "catalogue record",
                "verbose_name_plural": "records",
            },
        ),
        migrations.CreateModel(
            name="Ledger",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("last_record_id", models.BigIntegerField(default=0)),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="LookupScore",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "scheme",
                    models.CharField(
                        choices=[
                            ("handle", "HathiTrust handle"),
                            ("oclc", "OCLC number"),
                            ("sdr", "HathiTrust member's number"),
                            ("lccn", "LCCN"),
                            ("isbn", "ISBN"),
                            ("issn", "ISSN"),
                        ],
                        max_length=10,
                        unique=True,
                        verbose_name="identifier",
                    ),
                ),
                (
                    "points",
                    models.PositiveSmallIntegerField(
                        help_text="What a record scores for each such identifier that it matches.",
                        verbose_name="points",
                    ),
                ),
            ],
            options={
                "verbose_name": "lookup score",
                "ordering": ("-points", "scheme"),
                "default_permissions": ("view", "change"),
            },
        ),
        migrations.CreateModel(
            name="Shipped",
            fields=[
                ("name", models.CharField(max_length=120, primary_key=True, serialize=False)),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="SortKey",
            fields=[
                ("id", models.BigIntegerField(primary_key=True, serialize=False)),
                ("title", models.TextField()),
                ("author", models.TextField()),
                ("callnumber", models.TextField()),
                ("year", models.TextField()),
                ("publisher", models.TextField()),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="StopWord",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "word",
                    models.CharField(
                        help_text="Left out of searches that have other words. No index needs rebuilding.",
                        max_length=40,
                        unique=True,
                        verbose_name="word",
                    ),
                ),
            ],
            options={
                "verbose_name": "stop word",
                "ordering": ("word",),
            },
        ),
        migrations.CreateModel(
            name="Index",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "name",
                    models.CharField(
                        help_text="What rules call it, for example vendor-number.",
                        max_length=60,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[a-z][a-z0-9-]*\\Z", "Use small letters, digits and hyphens."
                            )
                        ],
                        verbose_name="name",
                    ),
                ),
                (
                    "label",
                    models.CharField(
                        help_text="What screens call it.", max_length=100, verbose_name="label"
                    ),
                ),
                (
                    "description",
                    models.CharField(blank=True, max_length=255, verbose_name="description"),
                ),
                (
                    "aliases",
                    models.CharField(
                        blank=True,
                        help_text="Separated by spaces.",
                        max_length=255,
                        verbose_name="other names",
                    ),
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
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("text", "Text: case, accents and punctuation do not count"),
                            ("control", "Control number: case and punctuation do not count"),
                            ("isbn", "ISBN: valid numbers, with 10 and 13 digits alike"),
                            ("issn", "ISSN: valid numbers"),
                            ("lccn", "LCCN: with its prefix"),
                            ("oclc", "OCLC number: only where marked as OCLC's"),
                            ("standard", "Standard number: an ISBN or any other number"),
                            ("year", "Year: the first four-digit year"),
                            ("url", "Link: http and https alike"),
                            ("heading", "Authority heading: text, within one type of heading"),
                            (
                                "handle",
                                "HathiTrust handle, by itself or in a hdl.handle.net/2027 link",
                            ),
                            ("sdr", "HathiTrust member's number, which begins sdr-"),
                            ("derived", "Derived: keys made from the description, for comparisons"),
                        ],
                        default="text",
                        max_length=10,
                        verbose_name="kind",
                    ),
                ),
                (
                    "marc21",
                    models.TextField(
                        blank=True,
                        help_text="Each gives whole keys: 245$a 245$ab 700* 008/07-10 003+001",
                        verbose_name="MARC 21 keys",
                    ),
                ),
                (
                    "unimarc",
                    models.TextField(
                        blank=True, help_text="200$a 100$a/09-12", verbose_name="UNIMARC keys"
                    ),
                ),
                (
                    "pica",
                    models.TextField(
                        blank=True, help_text="021A$a 028C/*$ad", verbose_name="PICA+ keys"
                    ),
                ),
                ("marc21_words", models.TextField(blank=True, verbose_name="MARC 21 words")),
                ("unimarc_words", models.TextField(blank=True, verbose_name="UNIMARC words")),
                ("pica_words", models.TextField(blank=True, verbose_name="PICA+ words")),
                ("revision", models.PositiveIntegerField(default=0, editable=False)),
                (
                    "built_up_to",
                    models.BigIntegerField(
                        editable=False,
                        help_text="The last record number a rebuild has reached; null when the index is whole.",
                        null=True,
                    ),
                ),
            ],
            options={
                "verbose_name": "index",
                "verbose_name_plural": "indexes",
                "ordering": ("-record_type", "name"),
                "constraints": [
                    models.UniqueConstraint(fields=("record_type", "name"), name="index_name")
                ],
            },
        ),
        migrations.CreateModel(
            name="RecordVersion",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("record_id", models.BigIntegerField(db_index=True)),
                (
                    "action",
                    models.CharField(
                        choices=[
                            ("added", "Added"),
                            ("replaced", "Replaced"),
                            ("removed", "Removed"),
                        ],
                        max_length=10,
                    ),
                ),
                ("digest", models.BigIntegerField(null=True)),
                ("at", models.DateTimeField()),
                ("person", models.CharField(max_length=150)),
                ("note", models.TextField()),
                ("batch_id", models.BigIntegerField(null=True)),
                (
                    "position",
                    models.IntegerField(
                        help_text="The incoming record's place in its batch.", null=True
                    ),
                ),
                (
                    "revertible",
                    models.BooleanField(help_text="True until its batch takes the change back."),
                ),
                ("before", models.BinaryField(null=True)),
            ],
            options={
                "default_permissions": (),
                "indexes": [
                    models.Index(fields=["batch_id", "revertible", "id"], name="version_by_batch")
                ],
            },
        ),
    ]
