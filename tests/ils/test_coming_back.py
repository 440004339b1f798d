"""A record whose removal has reached the library system comes back there under a new number."""

import pytest

from catalog.models import SystemRecord
from ils.models import Part
from ils.waiting.downloads import mark_loaded, unmark
from ils.waiting.summary import summarise_waiting
from imports.models import Action, Batch
from imports.review import decisions
from records.system.marks import is_mark
from tests.builders import book, isbn
from tests.feeds.steps import memberships, sold, take
from tests.fixtures import commit, revert, rows, stage
from tests.ils.koha import steps as live
from tests.ils.koha.conftest import koha, server  # noqa: F401
from tests.ils.koha.steps import with_line
from tests.ils.steps import download, load, mark_of, numbers, refresh, results, waiting
from tests.imports.test_undo_conflicts import merged

pytestmark = pytest.mark.django_db

TITLES = [sold("a", n) for n in range(1, 25)]


def loaded(part, first):
    """Download the part and mark it. Gives its records as the system numbers them."""
    records = [] if part.is_list else results(part)
    mark_loaded(download(part))
    return [with_line(record, f"999 $c{n}") for n, record in enumerate(records, first)]


@pytest.fixture
def export(catalog):
    """A collection that the system has under the numbers from 101."""
    take("A", *TITLES, complete=True)
    refresh(*(held := loaded(Part.NEW, 101)))
    return held


@pytest.fixture
def withdrawal(export):
    """The first two are withdrawn, and their removal is marked as loaded."""
    batch = take("A", *TITLES[2:], complete=True)
    assert results(Part.REMOVED) == ["101", "102"]
    loaded(Part.REMOVED, 0)
    return batch


def assert_renumbered(catalog):
    assert (numbers()["201"], numbers()["202"], len(numbers())) == (1, 2, len(TITLES))
    assert (len(catalog.contents()), waiting()) == (len(TITLES), 0)


@pytest.mark.parametrize("complete", [False, True])
@pytest.mark.parametrize("marks", [True, False], ids=["by mark", "by match"])
def test_withdrawn_titles_take_their_new_numbers(catalog, export, withdrawal, complete, marks):
    revert(withdrawal)
    again = loaded(Part.NEW, 201)
    if not marks:
        again = [each.with_fields(f for f in each.fields if not is_mark(f)) for each in again]
    assert "added" not in refresh(*export[2:], *again, complete=complete)
    assert_renumbered(catalog)
    take("A", *TITLES, complete=True)
    assert sorted(each[2] for each in memberships()) == sorted(catalog.contents())


@pytest.mark.parametrize("refreshed", ["before the undo", "after the undo", "after the download"])
def test_a_refresh_that_confirms_the_removal_does_not_remove_them_again(
    catalog, export, withdrawal, refreshed
):
    if refreshed == "before the undo":
        refresh(*export[2:], complete=True)
    revert(withdrawal)
    if refreshed == "after the undo":
        refresh(*export[2:], complete=True)
    again = loaded(Part.NEW, 201)
    if refreshed == "after the download":
        refresh(*export[2:], complete=True)
    assert len(catalog.contents()) == len(TITLES)
    assert refresh(*again) == {"replaced": 2}
    assert_renumbered(catalog)


def test_an_edit_does_not_go_to_the_old_number(catalog, withdrawal):
    revert(withdrawal)
    again = loaded(Part.NEW, 201)
    catalog.put(1, with_line(catalog[1], "500 $aOurs"))
    assert (results(Part.CHANGED), summarise_waiting().awaiting_number) == ([], 1)
    refresh(*again)
    [changed] = results(Part.CHANGED)
    assert (changed.values("999", "c"), changed.values("500", "a")) == (["201"], ["Ours"])


def test_a_removal_that_never_happened_leaves_the_old_number(catalog, export, withdrawal):
    revert(withdrawal)
    assert refresh(*loaded(Part.NEW, 201), *export)["added"] == 2
    assert (numbers()["101"], numbers()["102"]) == (1, 2)


def test_a_removal_that_a_refresh_denies_leaves_the_old_number(catalog, export, withdrawal):
    refresh(*export)
    assert results(Part.REMOVED) == ["101", "102"]
    revert(withdrawal)
    catalog.put(1, with_line(catalog[1], "500 $aOurs"))
    assert [each.values("999", "c") for each in results(Part.CHANGED)] == [["101"]]


def test_a_removal_that_is_unmarked_leaves_the_old_number(catalog, export):
    batch = take("A", *TITLES[2:], complete=True)
    mark_loaded(removal := download(Part.REMOVED))
    unmark(removal)
    revert(batch)
    assert (waiting(), numbers()["101"]) == (0, 1)


def test_undoing_the_refresh_and_repeating_it_gives_the_same(catalog, withdrawal):
    revert(withdrawal)
    refresh(*(again := loaded(Part.NEW, 201)))
    revert(Batch.objects.latest("id"))
    refresh(*again)
    assert_renumbered(catalog)


def withdrawn_by_file(record):
    batch = stage(record, deletes=True)
    decisions.decide(rows(batch)[0], Action.REMOVE, "ann", 1)
    commit(batch)
    return batch


def test_so_does_a_title_that_a_plain_file_withdrew(catalog):
    load(book("999 $c5", isbn=isbn(1)))
    batch = withdrawn_by_file(book(isbn=isbn(1)))
    loaded(Part.REMOVED, 0)
    revert(batch)
    refresh(*loaded(Part.NEW, 6))
    assert (numbers(), list(catalog.contents()), waiting()) == ({"6": 1}, [1], 0)


def test_its_items_take_their_new_numbers_too(catalog):
    load(book("952 $971$pB1", "952 $972$aCPL$yBK", "999 $c5", isbn=isbn(1)))
    catalog.remove(1)
    loaded(Part.REMOVED_ITEMS, 0), loaded(Part.REMOVED, 0)
    catalog.put(1, book("952 $971$pB1", "952 $972$aCPL$yBK", "999 $c5", isbn=isbn(1)))
    loaded(Part.NEW, 0)
    catalog.put(1, with_line(catalog[1], "500 $aOurs"))
    refresh(book(mark_of(1), "952 $981$pB1", "952 $982$aCPL$yBK", "999 $c6", isbn=isbn(1)))
    assert (numbers(), catalog[1].values("952", "9")) == ({"6": 1}, ["81", "82"])
    assert catalog[1].values("500", "a") == ["Ours"]


def test_so_does_a_duplicate_whose_merge_is_undone(catalog):
    load(book("999 $c5", isbn=isbn(1)), book("999 $c6", isbn=isbn(1)))
    batch = merged()
    loaded(Part.MERGES, 0)
    revert(batch)
    refresh(*loaded(Part.NEW, 7))
    assert numbers() == {"5": 1, "7": 2}


@pytest.mark.parametrize("removal", ["sent", "by file", "by file, and synced"])
@pytest.mark.parametrize(
    "return_", ["sent", "by file", "by file, after a sync", "by file, sync between"]
)
def test_so_it_does_in_a_connected_koha(catalog, koha, removal, return_):  # noqa: F811
    koha.load(*map(live.held, range(1, 25)))
    live.sync()
    batch = withdrawn_by_file(live.titled(1))
    if removal == "sent":
        live.send(delete=True)
    else:
        loaded(Part.REMOVED, 0)
        koha.delete_biblio(1)
    if removal.endswith("synced"):
        live.sync()
    revert(batch)
    if return_.endswith("sync"):
        live.sync()
    if return_ == "sent":
        assert live.send() == {"created": 1}
    else:
        [record] = results(Part.NEW)
        loaded(Part.NEW, 0)
        if return_.endswith("between"):
            assert (live.sync(), waiting()) == ({}, 0)
        koha.save_biblio(record)
    live.sync()
    assert SystemRecord.objects.get(pk=1).number == "25"
    live.assert_in_step(koha)
