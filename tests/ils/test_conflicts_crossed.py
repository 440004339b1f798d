"""Conflicts whose record or items have gone elsewhere while they waited."""

import pytest

from ils.models import Part
from imports.duplicates import deciding, searching
from imports.models import Action
from imports.review import decisions
from matching.models import Matcher
from tests.builders import book, isbn
from tests.fixtures import commit, finish, revert, rows
from tests.ils.steps import load, refresh, results, take_in
from tests.ils.test_refresh import conflicts, koha, vendor


def decided(action):
    decisions.decide(rows(conflicts())[0], action, "ann")
    return commit(conflicts())


@pytest.mark.parametrize("barcode", ["$p302", ""])
def test_an_item_that_the_system_has_moved_is_not_doubled(catalog, barcode):
    item = f"952 $aCPL$yBK{barcode}$9102"
    load(koha(1, item), koha(2))
    catalog.put(1, koha(1, item + "$oOURS"))
    assert refresh(koha(1), koha(2, item)) == {"conflicts": 1, "replaced": 1}
    assert decided(Action.REPLACE)["items_left_out"] == 1
    assert [each.values("952", "9") for each in catalog.contents().values()] == [[], ["102"]]
    assert "now on another record" in rows(conflicts())[0].item_notes


def test_a_record_that_the_system_deletes_meanwhile_goes_back_as_new(catalog):
    others = [koha(n) for n in range(2, 13)]
    load(koha(1, "520 $aOld", "952 $aCPL$yBK$p301$9101"), *others)
    take_in(vendor(1, "520 $aOurs", "952 $aCPL$yBK$p399"))
    refresh(koha(1, "520 $aTheirs", "952 $aCPL$yBK$p301$9101"))
    first = conflicts()
    refresh(*others, complete=True)
    decisions.decide(rows(first)[0], Action.ADD, "ann")
    assert commit(first) == {"added": 1, "items": 1, "items_left_out": 1}
    [new] = results(Part.NEW)
    assert (new.values("999", "c"), new.values("952", "p"), results(Part.CHANGED)) == (
        [],
        ["399"],
        [],
    )


def test_a_merge_waits_for_a_conflict_on_a_record_that_it_would_remove(catalog):
    fuller = vendor(1, "500 $aOne", "500 $aTwo", "999 $c7$d7")
    load(koha(1, "520 $aOld"), fuller)
    catalog.put(1, koha(1, "520 $aOurs"))
    refresh(koha(1, "520 $aTheirs"))
    search = finish(searching.start(Matcher.by_code("ISBN"))).batch
    deciding.accept_sure(search, "ann")
    assert commit(search) == {"waiting": 1}
    assert "conflict" in search.groups.get().obstacle
    decided(Action.REPLACE)
    group = search.groups.get()
    seen = deciding.fingerprint(deciding.records_of([group]))
    deciding.merge(group, deciding.Choice.of(2, [1]), seen, "ann", deciding.decision_stamp(group))
    assert commit(search)["merged"] == 1


def test_a_decision_lapses_if_the_system_makes_the_record_another_book(catalog):
    load(koha(1, "500 $aOld"))
    catalog.put(1, koha(1, "500 $aSigned"))
    refresh(koha(1, "500 $aTheirs"))
    decisions.decide(rows(conflicts())[0], Action.REPLACE, "ann")
    refresh(book("500 $aTheirs", "999 $c1$d1", title="Owls", author="Roe, Al", isbn=isbn(9)))
    assert commit(conflicts()) == {"waiting": 1}


def test_a_title_that_comes_back_is_still_in_its_collection(catalog):
    others = [koha(n) for n in range(2, 13)]
    load(koha(1), *others)
    take_in(vendor(1, "001 a1", "856 40$uhttps://a.example/1"), collection="A")
    refresh(*others, complete=True)
    assert decided(Action.ADD) == {"added": 1}
    assert len(results(Part.NEW)) == 1
    withdrawal = take_in(vendor(2, "001 a2"), collection="A", complete=True)
    assert catalog[1].values("856", "u") == []
    revert(withdrawal)
    assert revert(conflicts()) == {"removed": 1}
