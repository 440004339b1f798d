import pytest

from catalog.models import LibrarySystem
from ils import numbers as system_numbers
from ils.models import Download, Part
from ils.waiting.downloads import mark_loaded, unmark
from imports.models import OverlaySet
from imports.refusal import Refusal
from records.selector import SelectorError
from records.system.marks import is_mark
from tests.builders import book, isbn
from tests.fixtures import revert
from tests.ils.steps import download, load, numbers, refresh, results, take_in, waiting
from tests.ils.test_refresh import koha, plus, vendor

pytestmark = pytest.mark.django_db

SAVED = "005 20260101120000.0"


def test_each_part_holds_only_its_share(catalog):
    load(koha(1, "952 $aCPL$yBK$p1$91"), koha(2))
    take_in(vendor(1, "520 $aSummary", "952 $aCPL$yBK$p2"), vendor(2), vendor(3, "999 $c2"))
    assert results(Part.CHANGED) == [koha(1, "520 $aSummary")]
    assert results(Part.NEW_ITEMS) == [koha(1, "520 $aSummary", "952 $aCPL$yBK$p2")]
    [new] = results(Part.NEW)
    assert [each for each in new.fields if not is_mark(each)] == vendor(3).fields
    assert len(results()) == 2


def test_parts_are_marked_as_loaded_one_by_one(catalog):
    load(koha(1))
    take_in(vendor(1, "520 $aSummary", "952 $aCPL$yBK"))
    changed, items = download(Part.CHANGED), download(Part.NEW_ITEMS)
    mark_loaded(items)
    assert (results(), results(Part.NEW_ITEMS)) == ([koha(1, "520 $aSummary")], [])
    mark_loaded(changed)
    assert waiting() == 0
    unmark(items)
    assert (len(results(Part.NEW_ITEMS)), results(Part.CHANGED)) == (1, [])


def test_the_same_file_fetched_twice_is_one_download(catalog):
    take_in(vendor(1))
    assert download() == download() == Download.objects.get()


def test_a_new_record_that_was_loaded_never_goes_out_as_new_again(catalog):
    take_in(vendor(1))
    [sent] = results()
    mark_loaded(download())
    take_in(vendor(1, "520 $aSummary"), vendor(2))
    assert [each.first("245", "a") for each in results()] == ["Title 2"]
    refresh(plus(sent, "999 $c70"))
    [changed] = results(Part.CHANGED)
    assert (changed.values("520", "a"), changed.values("999", "c")) == (["Summary"], ["70"])


def test_a_refresh_confirms_a_download_or_makes_it_wait_again(catalog):
    load(koha(1), koha(2))
    take_in(vendor(1, "520 $aSummary"), vendor(2, "520 $aSummary"), vendor(3))
    marked = download()
    mark_loaded(marked)
    assert waiting() == 0
    refresh(koha(1, SAVED, "520 $aSummary"), koha(2), complete=True)
    assert [each.first("245", "a") for each in results()] == ["Title 2", "Title 3"]
    assert marked.lines.count() == 2


@pytest.mark.parametrize("undo_first", [False, True])
def test_what_an_undo_puts_back_waits(catalog, undo_first):
    load(koha(1, "500 $aOurs"))
    batch = take_in(vendor(1, "520 $aSummary", "952 $aCPL$yBK$p5"), vendor(2, "952 $aCPL$yBK$p6"))
    _changed, new = results()
    if undo_first:
        revert(batch)
        assert waiting() == 0
    refresh(
        koha(1, SAVED, "520 $aSummary", "590 $aTheirs", "952 $00$aCPL$yBK$p5$915"),
        plus(
            new.with_fields(f for f in new.fields if f.tag != "952"),
            "999 $c70",
            "952 $aCPL$yBK$p6$916",
        ),
    )
    if not undo_first:
        assert revert(batch) == {"restored": 1, "removed": 1}
    assert results(batch=batch) == [koha(1, SAVED, "500 $aOurs", "590 $aTheirs")]
    assert (results(Part.REMOVED), results(Part.REMOVED_ITEMS)) == (["70"], ["15", "16"])


def test_undo_leaves_alone_what_the_system_has_built_on(catalog):
    load(koha(1, "500 $aOurs"))
    batch = take_in(vendor(1, "500 $aVendor's", "520 $aSummary"), vendor(2))
    _changed, new = results()
    export = [koha(1, "500 $aCorrected", "520 $aSummary"), plus(new, "952 $aCPL$yBK$91", "999 $c7")]
    refresh(*export)
    assert revert(batch) == {"conflicts": 2}
    assert list(catalog.contents().values()) == export


def test_batches_that_reached_the_system_are_undone_newest_first(catalog):
    load(koha(1))
    first = take_in(vendor(1, "500 $aFirst"))
    refresh(plus(results()[0], SAVED))
    second = take_in(vendor(1, "500 $aFirst", "520 $aSecond"))
    refresh(plus(results()[0], "590 $aTheirs"))
    assert revert(first) == {"conflicts": 1}
    assert revert(second) == revert(first) == {"restored": 1}
    assert [each.tag for each in results()[0].fields] == ["020", "245", "590", "999"]


def test_a_catalogue_loaded_without_numbers_waits_only_for_its_changes(catalog):
    load(vendor(1), vendor(2))
    take_in(vendor(1, "520 $aSummary"))
    assert (len(results(Part.UNNUMBERED)), results(Part.NEW), waiting()) == (1, [], 1)


def test_results_built_on_an_unconfirmed_feed_are_refused(catalog):
    LibrarySystem.current()
    LibrarySystem.objects.update(public_view=True)
    with pytest.raises(Refusal, match="feed is complete"):
        results()


@pytest.mark.parametrize(
    ("system", "ours", "foreign", "number"),
    [
        ("koha", "999 $c7$d7", "999 $c8$d8", "7"),
        ("evergreen", "901 $a7$c7$tbiblio", "901 $c8", "7"),
        ("folio", "999 ff$i0a-1b$s2c", "999 ff$i9f-9f$s9e", "0a-1b"),
        ("alma", "001 9912340001", "001 9955550002", "9912340001"),
        ("sierra", "907 $a.b1000001x", "907 $a.b20000029", ".b1000001x"),
        ("935$a", "935 $aLOC7", "935 $aLOC8", "LOC7"),
    ],
)
@pytest.mark.parametrize("overlay", ["Replace everything", "Only add", "Keep local work"])
def test_the_number_is_the_systems_under_every_set(catalog, system, ours, foreign, number, overlay):
    load(vendor(1, ours))
    chosen = system_numbers.choose(system)
    assert numbers() == {number: 1}
    overlay_set = OverlaySet.objects.get(name=overlay)
    take_in(vendor(1, foreign, "520 $aNew"), vendor(2, foreign), overlay_set=overlay_set)
    assert chosen.number_in(catalog[1]) == number
    assert [chosen.number_in(each) for each in results()] == [number, ""]
    assert numbers() == {number: 1}


def test_a_number_edited_by_hand_does_not_go_out(catalog):
    load(koha(1))
    catalog.put(1, vendor(1, "999 $c2$d2", "500 $aNote"))
    assert results() == [koha(1, "500 $aNote")]


def test_choosing_a_system_reports_numbers_held_twice(catalog):
    load(book("907 $a.b1", isbn=isbn(1)), book("907 $a.b1", isbn=isbn(2)))
    system_numbers.choose("Sierra")
    assert (numbers(), system_numbers.clashes()) == ({".b1": 1}, [(".b1", 2, 1)])


@pytest.mark.parametrize("name", ["voyager", "999", "001$a", "9XX$a", "907$ab", "LDR", ""])
def test_only_a_preset_or_one_place_is_a_system(name):
    with pytest.raises(SelectorError, match="koha, evergreen"):
        system_numbers.choose(name)
