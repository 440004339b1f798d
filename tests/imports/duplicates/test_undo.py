"""Undoing one merged group, and what a restore does about a record that a merge removed."""

import pytest

from catalog.history import History
from catalog.verification import faults
from imports import jobs
from imports.commit import cleaning
from imports.duplicates import deciding, searching
from imports.models import Batch
from matching.models import Matcher
from records.items.fields import barcodes
from tests.builders import book, isbn
from tests.fixtures import commit, finish, revert

BEFORE = {n: book(f"952 $pB{n}", isbn=isbn((n - 1) // 2), number=n) for n in (1, 2, 3, 4)}


@pytest.fixture
def batch(catalog):
    """Record 2 is merged into 1, and 4 into 3."""
    catalog.add(*BEFORE.values())
    batch = finish(searching.start(Matcher.by_code("ISBN"))).batch
    deciding.accept_sure(batch, "ann")
    assert commit(batch)["merged"] == 2
    return batch


def address(batch, number=1):
    return f"{batch.get_absolute_url()}groups/{number}/undo/"


def undo(client, batch, number=1):
    seen = client.get(address(batch, number)).context["seen"]
    return client.post(address(batch, number), {"seen": seen}, follow=True)


def restore(client, record_id, number=1):
    version = History.of(record_id).versions[-number].change
    url = f"/catalog/catalogrecord/{record_id}/versions/{version.pk}/restore/"
    shown = client.get(url).context["form"].initial
    return client.post(url, {name: value for name, value in shown.items() if value})


@pytest.mark.parametrize("cleaned", [False, True])
def test_one_group_is_undone_and_the_other_stays(batch, catalog, librarian_client, cleaned):
    if cleaned:
        cleaning.clean(batch)
    kept = catalog[3]
    assert address(batch) in librarian_client.get(batch.groups.first().get_absolute_url()).text
    assert "The merge is undone" in undo(librarian_client, batch).text
    assert catalog.contents() == {1: BEFORE[1], 2: BEFORE[2], 3: kept}
    assert revert(batch) == {"restored": 2, "conflicts": 0}
    assert (catalog.contents(), batch.can_undo, list(faults())) == (BEFORE, False, [])


def test_it_merges_again_only_if_somebody_decides_on_it_again(batch, catalog, librarian_client):
    undo(librarian_client, batch)
    group = batch.groups.first()
    assert (group.merged, group.decision, deciding.accept_sure(batch, "ann")) == (False, "", 0)
    assert commit(batch) == {"waiting": 1}
    seen = deciding.fingerprint(deciding.records_of([group]))
    deciding.merge(group, deciding.Choice(2, (1,)), seen, "ann")
    assert commit(batch)["merged"] == 1
    undo(librarian_client, batch)
    undo(librarian_client, batch, 2)
    assert catalog.contents() == BEFORE
    assert Batch.objects.get(pk=batch.pk).state == Batch.State.REVERTED


def test_the_confirmation_applies_to_what_it_showed(batch, catalog, librarian_client):
    seen = librarian_client.get(address(batch)).context["seen"]
    catalog.put(1, BEFORE[1])
    assert "Look again" in librarian_client.post(address(batch), {"seen": seen}, follow=True).text
    assert sorted(catalog.contents()) == [1, 3]
    undo(librarian_client, batch)
    again = librarian_client.post(address(batch), {"seen": seen}, follow=True)
    assert "nothing to undo" in again.text


def test_a_locked_keeper_holds_it_up(batch, catalog, librarian_client):
    catalog.lock(1)
    assert "Unlock it first" in librarian_client.get(address(batch)).text
    assert "Not undone, because of record 1" in undo(librarian_client, batch).text
    assert sorted(catalog.contents()) == [1, 3]


def test_it_waits_for_the_batchs_job(batch, librarian_client):
    jobs.undo(batch)
    assert "is busy" in undo(librarian_client, batch).text


def test_staff_see_the_keeper_but_cannot_undo(batch, staff_client):
    page = staff_client.get("/catalog/catalogrecord/2/").text
    assert "merged into record 1" in page
    assert address(batch) not in page
    assert staff_client.post(address(batch)).status_code == 403


def test_restoring_a_merged_record_points_to_its_keeper(batch, catalog, librarian_client):
    page = restore(librarian_client, 2)
    assert page.status_code == 409
    assert 'href="/catalog/catalogrecord/1/"' in page.text
    assert address(batch) in page.text
    assert sorted(catalog.contents()) == [1, 3]


def test_if_the_merge_cannot_be_undone_it_is_restored_once_its_item_is_free(
    batch, catalog, librarian_client
):
    catalog.put(1, book("952 $pB1", "952 $pB2", title="Edited"))
    assert "barcode B2" in restore(librarian_client, 2).text
    catalog.put(1, book("952 $pB1", title="Edited"))
    assert restore(librarian_client, 2).status_code == 302
    assert catalog[2] == BEFORE[2]


def test_the_merged_version_is_not_restored_after_the_undo(batch, catalog, librarian_client):
    undo(librarian_client, batch)
    assert restore(librarian_client, 1, 2).status_code == 409
    assert len(barcodes(catalog[1])) == 1


@pytest.mark.parametrize("action", ["take_back", "withdraw"])
def test_a_decision_is_taken_back(batch, librarian_client, action):
    revert(batch)
    group = batch.groups.first()
    form = {"action": action, "stamp": deciding.decision_stamp(group)}
    librarian_client.post(group.get_absolute_url(), form)
    assert batch.groups.first().decision == ""
