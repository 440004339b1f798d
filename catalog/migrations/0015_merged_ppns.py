"""The PPN index reads Sudoc's numbers too, and the description's keys have changed.

A PPN index whose kind or sources the library has changed stays as it is.
"""

from django.apps.registry import Apps
from django.db import migrations, models
from django.db.backends.base.schema import BaseDatabaseSchemaEditor
from django.db.models import F

SHIPPED = {"kind": "control", "marc21": "", "unimarc": "", "pica": "003@$0"}
WITH_SUDOC = SHIPPED | {"kind": "ppn", "unimarc": "003 801$b+001"}


def _apply(apps: Apps, before: dict[str, str], after: dict[str, str]) -> None:
    records = apps.get_model("catalog", "CatalogRecord").objects
    indexes = apps.get_model("catalog", "Index").objects
    changed = {"revision": F("revision") + 1}
    rebuilt = {"built_up_to": 0} if records.filter(flavour="unimarc").exists() else {}
    indexes.filter(record_type="biblio", name="ppn", **before).update(**after, **changed, **rebuilt)
    if records.exists():
        indexes.filter(kind="derived").update(built_up_to=0, **changed)


def extend(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    _apply(apps, SHIPPED, WITH_SUDOC)


def restore(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    _apply(apps, WITH_SUDOC, SHIPPED)
    others = apps.get_model("catalog", "Index").objects.filter(kind="ppn")
    others.update(kind="control", built_up_to=0, revision=F("revision") + 1)


class Migration(migrations.Migration):
    dependencies = [("catalog", "0014_version_origin")]

    operations = [
        migrations.AlterField(
            model_name="index",
            name="kind",
            field=models.CharField(
                choices=[
                    ("text", "Text: case, accents and punctuation do not count"),
                    ("control", "Control number: case and punctuation do not count"),
                    ("isbn", "ISBN: valid numbers, with 10 and 13 digits alike"),
                    ("issn", "ISSN: valid numbers"),
                    ("lccn", "LCCN: with its prefix"),
                    ("oclc", "OCLC number: only where marked as OCLC's"),
                    ("ppn", "PPN: in UNIMARC only where marked as Sudoc's"),
                    ("standard", "Standard number: an ISBN or any other number"),
                    ("product", "UPC, EAN, ISMN or DOI: valid numbers, in any of their forms"),
                    ("year", "Year: the first four-digit year"),
                    ("url", "Link: http and https alike"),
                    ("proxied", "Link behind a proxy: the address without the proxy's prefix"),
                    ("heading", "Authority heading: text, within one type of heading"),
                    ("handle", "HathiTrust handle, by itself or in a hdl.handle.net/2027 link"),
                    ("sdr", "HathiTrust member's number, which begins sdr-"),
                    ("derived", "Derived: keys made from the description, for comparisons"),
                ],
                default="text",
                max_length=10,
                verbose_name="kind",
            ),
        ),
        migrations.RunPython(extend, restore),
    ]
