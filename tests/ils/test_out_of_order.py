"""Undoing, repeating and crossing the steps of the round trip."""

import pytest

from ils.models import Part
from ils.waiting.downloads import Results, mark_loaded
from imports import jobs
from imports.duplicates import deciding, searching
from imports.models import Batch
from matching.models import Matcher
from tests.builders import book, isbn
from tests.fixtures import finish, revert
from tests.ils.steps import download, load, refresh, results, start_refresh, take_in, waiting
from tests.ils.test_refresh import koha, plus, vendor

pytestmark = pytest.mark.django_db


def test_a_conflict_comes_again_when_its_refresh_is_undone_and_repeated():
    load(koha(1, "520 $aOld"))
    take_in(vendor(1, "520 $aVendor's", "952 $aCPL$yBK"))
    batch = start_refresh(koha(1, "520 $aTheirs")).batch
    download(Part.NEW_ITEMS)
    revert(batch)
    assert refresh(koha(1, "520 $aTheirs")) == {"conflicts": 1}
    assert (results(Part.CHANGED), Batch.objects.filter(source_name="conflicts").count()) == ([], 1)


def test_a_download_stays_loaded_when_its_refresh_is_undone():
    take_in(vendor(1))
    [sent] = results()
    mark_loaded(download())
    revert(start_refresh(plus(sent, "999 $c7")).batch)
    assert waiting() == 0


def merged_pair():
    twins = [book(f"952 $aCPL$yBK$p{n}$9{n}", f"999 $c{n}", isbn=isbn(1)) for n in (1, 2)]
    load(*twins)
    search = finish(searching.start(Matcher.by_code("ISBN"), "tester")).batch
    deciding.accept_sure(search, "tester")
    finish(jobs.approve(search))
    return twins


def test_a_merge_goes_back_as_a_merge_and_not_as_new_items():
    merged_pair()
    assert (results(Part.MERGES), results(Part.NEW_ITEMS), results(Part.REMOVED)) == (
        ["1,2"],
        [],
        [],
    )
    mark_loaded(download(Part.MERGES))
    assert waiting() == 0


def test_a_merged_duplicate_that_comes_back_takes_its_items_with_it(catalog):
    kept, removed = merged_pair()
    assert refresh(plus(removed, "952 $aCPL$yBK$p3$93")) == {"conflicts": 1}
    assert (catalog[1], waiting()) == (kept, 0)


@pytest.mark.parametrize(
    ("item", "counts", "going"),
    [
        ("$00$aCPL$bCPL$yBK$p9$95", {"restored": 1}, ["5"]),
        ("$aMPL$yBK$p9$95", {"conflicts": 1}, []),
    ],
)
def test_undo_takes_an_item_back_unless_somebody_has_changed_it(item, counts, going):
    load(koha(1))
    batch = take_in(vendor(1, "952 $aCPL$yBK$p9"))
    results()
    refresh(koha(1, f"952 {item}"))
    assert (revert(batch), results(Part.REMOVED_ITEMS)) == (counts, going)


def test_an_old_export_does_not_go_under_a_waiting_change():
    load(koha(1, "005 20270101120000.0", "590 $aLater edit"))
    take_in(vendor(1, "005 20280101120000.0", "505 $aContents"))
    job = start_refresh(koha(1, "005 20200101120000.0"))
    assert "older than the version" in job.batch.records.get().warnings
    assert results()[0].values("590", "a") == ["Later edit"]


def test_another_copy_is_not_taken_for_the_one_we_ordered():
    load(koha(1))
    take_in(vendor(1, "952 $aCPL$bCPL$yBK$eBaker"))
    results()
    refresh(koha(1, "952 $aCPL$bCPL$yBK$eGift$pG1$95"))
    assert results(Part.NEW_ITEMS)[0].values("952", "e") == ["Baker"]


def test_our_change_to_an_item_that_has_gone_is_a_conflict():
    load(koha(1, "952 $aCPL$yBK$oOLD$p1$91"))
    take_in(vendor(1, "952 $aCPL$yBK$oNEW$p1"), item_action="replace")
    assert refresh(koha(1)) == {"conflicts": 1}


def test_a_download_that_was_loaded_twice_is_reported():
    take_in(vendor(1))
    [sent] = results()
    take_in(vendor(2))
    again = Results()
    assert (len(list(again.records())), again.repeated) == (2, 1)
    batch = start_refresh(plus(sent, "999 $c7"), plus(sent, "999 $c8")).batch
    assert "loaded twice" in batch.records.get().warnings
