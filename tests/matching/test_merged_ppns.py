"""The survivor of a merge in Sudoc or in a PICA catalogue finds the record that it replaces."""

from importlib import import_module

import pytest
from django.apps import apps

from catalog.indexing import reindexing
from catalog.indexing.shipped_file import shipped_indexes
from catalog.models import Index
from catalog.search.results import Results
from records.record import Record
from tests import cases
from tests.feeds.steps import take
from tests.fixtures import rows, stage

migration = import_module("catalog.migrations.0015_merged_ppns")


def pair(case, *names):
    return [cases.records(f"sure/{case}", name)[0] for name in names]


SUDOC = pair("sudoc-merged-ppn", "month1.mrk", "month2.mrk")
PICA = pair("pica-redirect", "catalogue.pp", "incoming.pp")
BOTH = pytest.mark.parametrize(
    ("old", "survivor", "format"), [(*SUDOC, "marc"), (*PICA, "pica-plain")], ids=["sudoc", "pica"]
)


def edited(record, before, after):
    return Record(record.text.replace(before, after), record.flavour)


@BOTH
@pytest.mark.parametrize("rule", ["STANDARD", "PPN"])
def test_the_survivor_finds_the_old_record(catalog, old, survivor, format, rule):
    catalog.add(old)
    [row] = rows(stage(survivor, rule=rule, format=format))
    assert row.outcome in ("matched", "review")
    assert row.target_id == 1


@BOTH
def test_the_old_record_finds_the_survivor(catalog, old, survivor, format):
    catalog.add(survivor)
    assert rows(stage(old, rule="STANDARD", format=format))[0].target_id == 1


@BOTH
def test_a_collection_knows_the_survivor_as_its_member(catalog, old, survivor, format):
    take("A", old, format=format)
    [row] = rows(take("A", survivor, format=format))
    assert (row.by_number, row.target_id) == (True, 1)


@BOTH
def test_a_records_own_ppn_comes_before_a_merged_one(catalog, old, survivor, format):
    catalog.add(survivor, old)
    [row] = rows(stage(survivor, rule="PPN", format=format))
    assert (row.outcome, row.target_id) == ("matched", 1)


def test_another_systems_number_in_035_is_no_ppn(catalog):
    catalog.add(SUDOC[0])
    other = edited(SUDOC[1], "\x1f9sudoc", "\x1f9local")
    assert rows(stage(other, rule="PPN"))[0].outcome == "new"


def test_sudocs_number_is_not_another_catalogues(catalog):
    catalog.add(edited(PICA[0], "111111118", "012345679"))
    assert rows(stage(SUDOC[1], rule="PPN"))[0].outcome == "new"


def ppn_index():
    return Index.objects.get(record_type="biblio", name="ppn")


def test_an_upgrade_rebuilds_the_changed_indexes(catalog):
    migration.restore(apps, None)
    reindexing.finish()
    catalog.add(SUDOC[0])
    migration.extend(apps, None)
    waiting = Index.objects.filter(built_up_to=0).values_list("name", flat=True)
    assert set(waiting) == {"ppn", "description"}
    assert ppn_index().unimarc == shipped_indexes()["biblio"]["ppn"]["unimarc"]
    reindexing.finish()
    assert Results('ppn="sudoc 012345679"').total == 1


def test_an_index_that_the_library_edited_stays(catalog):
    migration.restore(apps, None)
    Index.objects.filter(pk=ppn_index().pk).update(unimarc="009")
    migration.extend(apps, None)
    assert (ppn_index().kind, ppn_index().unimarc) == ("control", "009")
