"""A version records what made it and what it undoes, also if an earlier release stored it."""

from importlib import import_module
from types import SimpleNamespace

import pytest
from django.db import connection
from django.db.models import F

from catalog.models import RecordVersion
from catalog.writer import Cause, Change, Known, Origin, write
from imports.commit import reverting
from imports.models import Batch
from records.messages import english
from tests.builders import book, isbn
from tests.fixtures import commit, revert, rows, stage
from tests.ils.steps import load, refresh
from tests.imports.test_undo_conflicts import BEST, BETTER, OLD, imported, merged, undo

pytestmark = pytest.mark.django_db


def imported_as(file_name, *records):
    batch = stage(*records)
    Batch.objects.filter(pk=batch.pk).update(file_name=file_name)
    commit(batch)
    return Batch.objects.get(pk=batch.pk)


def recorded():
    """Each version's origin, and the place in this list of the one that it undoes."""
    versions = list(RecordVersion.objects.order_by("id"))
    places = {each.pk: place for place, each in enumerate(versions)}
    return [(each.origin, places.get(each.undoes)) for each in versions]


def upgraded():
    RecordVersion.objects.update(origin="edit", undoes=None)
    migration = import_module("catalog.migrations.0014_version_origin")
    batches = SimpleNamespace(objects=Batch.objects.annotate(kind=F("source_name")))
    then = SimpleNamespace(get_model=lambda _, name: batches if name == "Batch" else RecordVersion)
    migration.fill(then, SimpleNamespace(connection=connection))
    return recorded()


def test_a_file_that_is_called_an_undo_is_not_taken_for_one(catalog):
    catalog.add(OLD)
    first, second = imported(BETTER), imported_as("Undo of March changes.mrc", BEST)
    assert undo(second) == undo(first) == {"restored": 1}
    assert catalog[1] == OLD


def test_a_later_undo_does_not_hide_that_of_an_earlier_change(catalog):
    catalog.add(OLD)
    first, second = imported(BETTER), imported(BEST)
    catalog.put(1, BETTER)
    assert undo(first) == {"restored": 1}
    assert undo(imported(BETTER)) == {"restored": 1}
    catalog.put(1, BEST)
    assert undo(second) == {"conflicts": 1}


def test_the_history_says_which_version_an_undo_took_back(catalog, staff_client):
    catalog.add(OLD)
    revert(imported(BETTER))
    assert "takes back version 2" in staff_client.get("/catalog/catalogrecord/1/").text


@pytest.fixture
def expected(catalog, librarian_client):
    """One of everything, and what must be recorded about it."""
    load(book("999 $c7", isbn=isbn(7)))
    catalog.add(OLD)
    march = imported_as("Undo of March changes.mrc", BETTER)
    revert(march)
    commit(march)
    reverting.revert_one(rows(march)[0], "ann")
    overlay = RecordVersion.objects.order_by("id")[2]
    address = f"/catalog/catalogrecord/2/versions/{overlay.pk}/restore/"
    librarian_client.post(address, {"digest": OLD.digest})
    catalog.add(book("952 $pB1", isbn=isbn(2)), book("952 $pB2", isbn=isbn(2)))
    revert(merged())
    catalog.put(1, book("500 $aOurs", "999 $c7", isbn=isbn(7)))
    refresh(book("520 $aTheirs", "999 $c7", isbn=isbn(7)))
    revert(Batch.objects.latest("id"))
    synced = book("999 $c8", isbn=isbn(8))
    write([Change(synced, system=Known(synced.digest, "8"))], Cause(origin=Origin.SYSTEM))
    return [
        *[("load", None), ("edit", None)],
        *[("import", None), ("undo", 2), ("import", None), ("undo", 4), ("restore", None)],
        *[("edit", None), ("edit", None)],
        *[("merge", None), ("merge", None), ("undo", 10), ("undo", 9)],
        *[("edit", None), ("system", None), ("system", None), ("undo", 15), ("undo", 14)],
        ("system", None),
    ]


def test_each_way_of_writing_names_itself(expected):
    assert recorded() == expected


def test_an_upgrade_works_out_the_same(expected):
    assert upgraded() == expected


def test_an_upgrade_reads_the_plain_notes_of_the_first_releases(expected):
    for version in RecordVersion.objects.all():
        RecordVersion.objects.filter(pk=version.pk).update(note=english(version.note))
    Batch.objects.filter(file_name="Undo of March changes.mrc").delete()
    assert upgraded() == expected
