"""The shipped indexes and the description read PICA+ as K10plus's schema defines it.

An index whose kind or sources the library has changed stays as it is. Only a catalogue that holds
PICA+ titles has anything to rebuild.
"""

from django.apps.registry import Apps
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor
from django.db.models import F

BLANK = dict.fromkeys(
    ("marc21", "unimarc", "pica", "marc21_words", "unimarc_words", "pica_words"), ""
)
# Each index as it was shipped, and what changes.
CORRECTIONS = {
    "isbn-cancelled": (
        {"kind": "isbn", "marc21": "020$z", "unimarc": "010$z", "pica": "004D$0A 004J$0A 004P$0A"},
        {"pica": "004D$0A 004J$0A 004K$0A 004P$0A"},
    ),
    "isbn-all": (
        {
            "kind": "isbn",
            "marc21": "020$az",
            "unimarc": "010$az",
            "pica": "004A$0A 004D$0A 004J$0A 004P$0A",
        },
        {"pica": "004A$0A 004D$0A 004J$0A 004K$0A 004P$0A"},
    ),
    "identifier-other": (
        {
            "kind": "standard",
            "marc21": "024$a",
            "unimarc": "013$a 017$a 072$a 073$a",
            "pica": "004F$0 004K$0 004V$0",
        },
        {"pica": "004C$0 004F$0 004L$0 004V$0"},
    ),
    "product-number": (
        {
            "kind": "product",
            "marc21": "024$a 028$a",
            "unimarc": "013$a 017$a 071$a 072$a 073$a",
            "pica": "004C$0 004F$0 004K$0 004L$0 004V$0",
        },
        {"pica": "004C$0 004F$0 004L$0 004V$0 007D$0"},
    ),
    "identifier-publisher-for-music": (
        {"kind": "standard", "marc21": "028$a", "unimarc": "071$a"},
        {"pica": "007D$0"},
    ),
    "title": (
        {
            "kind": "text",
            "marc21": "245$a 245$ab 245$abnp",
            "unimarc": "200$a 200$ae 200$aehi",
            "pica": "021A$a 021A$ad",
            "marc21_words": "130$anp 210$a 222$a 240$anp 245$abfknps 246$abnp 247$ab 490$a 505$t "
            "700$t 710$t 711$t 730$anp 740$anp 830$anp",
            "unimarc_words": "200$acdehi 225$a 327$a 5XX$aehi",
            "pica_words": "021A$adf 021B$al 021C$al 021F$a 022A/*$a 027A$a 036C/*$a 036E/*$a",
        },
        {"pica_words": "021A$adf 021B$al 021C$al 021G$ad 022A/*$a 027A$a 036C/*$a 036E/*$a"},
    ),
}


def _apply(apps: Apps, *, forwards: bool) -> None:
    records = apps.get_model("catalog", "CatalogRecord").objects
    indexes = apps.get_model("catalog", "Index").objects.filter(record_type="biblio")
    changed = {"revision": F("revision") + 1}
    holds_pica = records.filter(record_type="biblio", flavour="pica").exists()
    rebuilt = {"built_up_to": 0} if holds_pica else {}
    for name, (shipped, correction) in CORRECTIONS.items():
        old, new = BLANK | shipped, BLANK | shipped | correction
        before, after = (old, new) if forwards else (new, old)
        indexes.filter(name=name, **before).update(**after, **changed, **rebuilt)
    indexes.filter(kind="derived").update(**changed, **rebuilt)


def correct(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    _apply(apps, forwards=True)


def restore(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    _apply(apps, forwards=False)


class Migration(migrations.Migration):
    dependencies = [("catalog", "0010_plural_names")]

    operations = [migrations.RunPython(correct, restore)]
