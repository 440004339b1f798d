"""A restore never gives a record an item or a system number that another has."""

import pytest

from catalog.history import History
from catalog.indexing import reindexing
from catalog.models import Index
from tests.builders import book
from tests.ils.steps import load, refresh, start_refresh
from tests.imports.duplicates.test_undo import restore


@pytest.mark.parametrize("removed", [False, True])
@pytest.mark.parametrize(
    ("item", "named"), [("952 $pB1", "barcode B1"), ("952 $971$aCPL$yBK", "item number 71")]
)
def test_an_item_that_has_moved_is_not_doubled(catalog, librarian_client, item, named, removed):
    catalog.add(book(item))
    catalog.put(1, None if removed else book())
    catalog.add(book(item, title="Fog signals"))
    before, page = catalog.contents(), restore(librarian_client, 1)
    assert (page.status_code, catalog.contents()) == (409, before)
    assert f"“Fog signals”: {named}." in page.text


def test_a_barcode_that_is_doubled_already_holds_nothing_up(catalog, librarian_client):
    catalog.add(book("952 $pB1"), book("952 $pB1"))
    catalog.put(1, book("500 $aNote", "952 $pB1"))
    assert restore(librarian_client, 1).status_code == 302


def test_items_wait_for_their_index(catalog, librarian_client):
    catalog.remove(catalog.add(book("952 $pB1")))
    reindexing.invalidate([Index.objects.get(name="barcode").pk])
    assert restore(librarian_client, 1).status_code == 409
    reindexing.finish()
    assert restore(librarian_client, 1).status_code == 302


def test_a_number_that_the_system_has_given_to_another_is_not_doubled(catalog, librarian_client):
    others = [book(f"999 $c{n}", title=f"Volume {n}") for n in range(2, 14)]
    load(book("999 $c1"), *others)
    assert start_refresh(*others, complete=True).result["removed"] == 1
    refresh(book("999 $c1", title="Fog signals"))
    first = History.of(1).versions[-1].change
    unseen = librarian_client.post(f"/catalog/catalogrecord/1/versions/{first.pk}/restore/")
    assert (unseen.status_code, 1 in catalog.contents()) == (409, False)
    assert "now belongs to “Fog signals”" in unseen.text
    restore(librarian_client, 1)
    assert catalog[1] == book()


def test_a_record_comes_back_with_its_own_number_and_items(catalog, librarian_client):
    load(own := book("952 $971$pB1", "999 $c1"))
    catalog.remove(1)
    restore(librarian_client, 1)
    assert catalog[1] == own
