"""Decisions on several records make no duplicates, and promise only what the import does."""

import re

import pytest

from core.db import bulk
from imports.commit.forecast import forecast
from imports.models import Action, Reason, StagedRecord
from imports.review import decisions
from tests.api.conftest import client_of
from tests.builders import book, isbn
from tests.fixtures import commit, outcomes, rows, stage
from tests.imports.test_progress import DATE, decide, decided, group, marks, words
from tests.imports.test_screens import url


def salt(number, year=2011, title="Salt roads"):
    imprint = f"260 $aLeeds :$bVane Press,$c{year}"
    described = {"title": title, "author": "Vane, Ida", "isbn": isbn(1), "year": year}
    return book(imprint, "300 $a200 p.", number=number, **described)


@pytest.fixture
def triplets(catalog):
    """Alike but for their 001, and each doubtful against ours."""
    catalog.add(salt("ours", 2001))
    return stage(salt("a"), salt("b"), salt("c"), rule="STANDARD")


def record(client, batch, position):
    return client.get(url("record", batch.pk, position))


def main_buttons(page):
    return re.findall(r'dt-primary" name="action" value="(\w+)"', page.text)


def decide_all(batch, action, **only):
    return decisions.decide_all(batch, batch.records.filter(**only), action, "ann")


def test_adding_a_group_passes_over_its_repeats(triplets, catalog, librarian_client):
    page = group(librarian_client, triplets)
    assert "Repeats record 1 of this file." in page.text
    after = decide(librarian_client, triplets, marks(page), "add")
    assert "1 record will be added." in after.text
    assert "2 records were passed over: they repeat" in after.text
    assert "Adding both makes a duplicate." in record(librarian_client, triplets, 3).text
    commit(triplets)
    assert decide_all(triplets, Action.ADD).repeats == 2
    assert len(catalog.contents()) == 2


def test_nor_is_a_record_added_whose_later_repeat_is(triplets, librarian):
    decisions.decide(rows(triplets)[2], Action.ADD, "ann")
    address = f"/api/v1/batches/{triplets.pk}/decisions"
    answer = client_of(librarian).post(address, {"action": "add"}, "application/json").json()
    assert (answer["done"], answer["repeats"], answer["unfit"]) == (0, 2, 1)


def test_the_check_warns_of_a_record_added_with_its_repeat(triplets, librarian_client):
    decisions.decide(rows(triplets)[0], Action.ADD, "ann")
    assert forecast(triplets).added_twice == []
    decisions.decide(rows(triplets)[2], Action.ADD, "ann")
    page = words(librarian_client.get(url("approve", triplets.pk)))
    assert re.search(r"1 record will make a duplicate: .* See record 3\.", page)


@pytest.mark.parametrize("action", ["replace", "keep"])
def test_an_overlay_of_many_is_taken_back(triplets, librarian_client, action):
    after = decide(librarian_client, triplets, marks(group(librarian_client, triplets))[:1], action)
    [at] = re.findall(r'name="at" value="([^"]+)"', after.text)
    back = librarian_client.post(url("take_back", triplets.pk), {"at": at}, follow=True)
    assert "1 decision was taken back." in back.text
    assert decided(triplets) == {}


def test_a_time_written_in_bulk_is_found_again(triplets):
    bulk.update(StagedRecord, ["decided_at"], [(triplets.created_at, rows(triplets)[0].pk)])
    assert triplets.records.filter(decided_at=triplets.created_at).count() == 1


def test_one_target_is_overlaid_by_one_record(triplets, librarian_client):
    after = decide(librarian_client, triplets, marks(group(librarian_client, triplets)), "replace")
    assert "1 record will overlay ours." in after.text
    assert "2 records were passed over: others of this file will change" in after.text
    assert decide_all(triplets, Action.REPLACE).rivals == 2
    assert "Record 1 of this file goes to the same" in record(librarian_client, triplets, 2).text
    assert commit(triplets) == {"replaced": 1, "waiting": 2}


def test_a_sure_match_keeps_its_target(catalog):
    catalog.add(salt("ours", 2001))
    batch = stage(salt("a"), salt("b", 2001), rule="STANDARD")
    assert decide_all(batch, Action.REPLACE, position=1).rivals == 1


@pytest.mark.parametrize("checked_first", [False, True])
def test_evidence_follows_a_changed_target(triplets, catalog, librarian_client, checked_first):
    decide_all(triplets, Action.REPLACE)
    catalog.put(1, salt("ours", 2001, "Deep sea welding"))
    if checked_first:
        librarian_client.get(url("approve", triplets.pk))
    commit(triplets)
    assert outcomes(triplets)[0] == "edited"
    assert "Deep sea welding" in rows(triplets)[0].evidence_json
    # The second was never decided, so the import did not look at it.
    for position in (1, 2):
        page = record(librarian_client, triplets, position)
        assert "Title" in [row.label for row in page.context["brief"] if row.doubts]
        assert "no sure match" in page.text
        assert main_buttons(page) == []


def test_a_changed_target_that_surely_matches_is_offered(triplets, catalog, librarian_client):
    catalog.put(1, salt("ours"))
    assert main_buttons(record(librarian_client, triplets, 1)) == ["replace"]


def test_a_changed_target_is_not_overlaid_with_the_rest(triplets, catalog, librarian_client):
    catalog.put(1, salt("ours", 2001, "Deep sea welding"))
    assert "has changed since it was matched" in group(librarian_client, triplets, DATE).text
    assert decide_all(triplets, Action.REPLACE).changed == 3
    assert outcomes(triplets) == ["edited"] * 3


@pytest.mark.parametrize(
    "reason", ["edited", "gained", "both_changed", "field_disputed", "renumbered"]
)
def test_what_a_table_cannot_show_is_overlaid_singly(triplets, librarian_client, reason):
    triplets.records.update(reason=Reason(reason))
    page = group(librarian_client, triplets, reason)
    assert re.findall(r'name="action" value="(\w+)"', page.text) == ["ignore"]
    assert decide_all(triplets, Action.KEEP).unfit == 3


def test_a_repeat_takes_the_place_of_a_skipped_record(catalog, librarian_client):
    batch = stage(salt("a"), salt("b"), rule="STANDARD")
    assert main_buttons(record(librarian_client, batch, 2)) == ["ignore"]
    decisions.decide(rows(batch)[0], Action.IGNORE, "ann")
    for page in (record(librarian_client, batch, 2), group(librarian_client, batch, "duplicate")):
        assert "Record 1 is skipped." in page.text
        assert main_buttons(page) == ["add"]
    assert decide_all(batch, Action.ADD).done == 1


def test_but_not_of_one_that_was_skipped_as_a_repeat(catalog, librarian_client):
    batch = stage(salt("a"), salt("b"), salt("c"), rule="STANDARD")
    decisions.decide(rows(batch)[1], Action.IGNORE, "ann")
    assert main_buttons(record(librarian_client, batch, 3)) == ["ignore"]


def test_a_copy_of_a_skipped_match_overlays_ours(catalog, librarian_client):
    catalog.add(salt("ours"))
    batch = stage(salt("a"), salt("a"), rule="STANDARD")
    decisions.decide(rows(batch)[0], Action.IGNORE, "ann")
    assert main_buttons(record(librarian_client, batch, 2)) == ["replace"]
    page = group(librarian_client, batch, "duplicate")
    assert (page.context["ticked"], page.context["add"]) == (set(), False)


def test_every_page_counts_repeats_apart(catalog, librarian_client):
    catalog.add(salt("ours", 2001))
    batch = stage(salt("a"), salt("b"), salt("b"), rule="STANDARD")
    assert "2 records need review." in words(librarian_client.get("/"))
    assert "2 to review · 1 repeat" in words(record(librarian_client, batch, 1))
    assert "2 records are left to review in the batch · 1 repeat" in words(
        group(librarian_client, batch)
    )
    page = librarian_client.get(url("change", batch.pk))
    assert "2 records are left to review" in words(page)
    assert [[each.left for each in page.context[part]] for part in ("groups", "besides")] == [
        [2],
        [1],
    ]
