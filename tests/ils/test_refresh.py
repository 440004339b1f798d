import pytest

from catalog.verification import faults
from ils.models import Part
from ils.refresh import exports
from ils.waiting.downloads import mark_loaded
from imports.models import Action, Batch
from imports.refusal import Outdated, Refusal
from imports.review import decisions
from records.system.marks import is_mark
from tests.builders import authority, book, field, isbn
from tests.fixtures import DAMAGED, commit, finish, outcomes, revert, rows, stage
from tests.ils.steps import (
    download,
    load,
    numbers,
    refresh,
    results,
    start_refresh,
    take_in,
    waiting,
)

pytestmark = pytest.mark.django_db


def koha(number, *lines):
    return book(f"999 $c{number}$d{number}", *lines, isbn=isbn(number), title=f"Title {number}")


def vendor(number, *lines):
    return book(*lines, isbn=isbn(number), title=f"Title {number}")


def plus(record, *lines):
    return record.with_fields(sorted([*record.fields, *map(field, lines)], key=lambda f: f.tag))


def conflicts():
    return Batch.objects.get(source_name="conflicts")


def test_the_systems_text_and_items_replace_ours(catalog):
    load(koha(1, "500 $aOld", "952 $aCPL$yBK$91", "952 $aCPL$yBK$92"))
    now = koha(1, "520 $aNew", "952 $aMPL$yBK$92")
    assert refresh(now) == {"replaced": 1}
    assert (catalog[1], waiting()) == (now, 0)


def test_loading_a_numbered_record_again_follows_it(catalog):
    load(koha(1), book(title="No number"))
    load(koha(1, "500 $aNew"), book(title="Another"), koha(2))
    assert [each.first("245", "a") for each in catalog.contents().values()] == [
        *("Title 1", "No number", "Another", "Title 2")
    ]
    assert (catalog[1].values("500", "a"), waiting()) == (["New"], 0)


@pytest.mark.parametrize("read", [load, lambda *export: start_refresh(*export).batch])
def test_a_number_twice_in_one_file_is_one_record_and_a_warning(catalog, read):
    batch = read(koha(1, "500 $aFirst"), koha(2), koha(1, "500 $aSecond"))
    assert (len(catalog.contents()), catalog[1].values("500", "a")) == (2, ["Second"])
    assert "Record 1 of this file has the same number, 1." in batch.records.get().warnings


def test_bibliographic_and_authority_numbers_are_separate_series(catalog):
    load(koha(1), authority("001 1", "100 $aVane, Ida"))
    assert refresh(koha(1), complete=True) == {"unchanged": 1}
    assert len(catalog.contents()) == 2


def test_a_file_without_numbers_is_refused(catalog):
    with pytest.raises(Refusal, match=r"no record number of Koha in 999\$c"):
        refresh(vendor(1))


def test_a_new_record_gets_its_number_by_its_mark_however_it_was_edited(catalog):
    take_in(vendor(1), vendor(2))
    _first, second = results()
    edited = book(title="Recatalogued").with_fields(
        [*filter(is_mark, second.fields), field("245 $aRecatalogued"), field("999 $c70$d70")]
    )
    assert refresh(edited) == {"replaced": 1}
    assert (numbers(), catalog[2], waiting()) == ({"70": 2}, edited, 1)


def test_a_copy_made_in_the_system_does_not_take_over_by_its_mark(catalog):
    take_in(vendor(1))
    [sent] = results()
    assert refresh(plus(sent, "999 $c70"), plus(sent, "999 $c71")) == {"added": 1, "replaced": 1}
    assert numbers() == {"70": 1, "71": 2}


def test_a_record_that_both_added_keeps_what_each_gave_it(catalog):
    lines = ["100 $aVane, Ida", "260 $aLeeds :$bOrme,$c2020.", "300 $a90 p."]
    take_in(vendor(1, *lines, "856 $uhttps://vendor.example/1", "952 $aCPL$yBK$p7"))
    assert refresh(koha(1, *lines, "590 $aSigned")) == {"replaced": 1}
    [sent] = results()
    assert [sent.first(tag, "acpu") for tag in ("590", "856", "999")] == [
        *("Signed", "https://vendor.example/1", "1")
    ]
    assert sent.values("952", "p") == ["7"]


def test_our_overlay_is_applied_again_on_the_systems_version(catalog):
    load(koha(1, "500 $aOld note"))
    take_in(vendor(1, "500 $aNew note", "520 $aSummary"))
    assert refresh(koha(1, "500 $aOld note", "650 $aOwls")) == {"replaced": 1}
    assert results() == [koha(1, "500 $aNew note", "520 $aSummary", "650 $aOwls")]
    assert list(faults()) == []


@pytest.mark.parametrize("decision", [Action.REPLACE, Action.IGNORE])
def test_a_field_that_both_changed_goes_to_review(catalog, decision):
    load(koha(1, "500 $aOld"))
    take_in(vendor(1, "500 $aVendor's", "520 $aSummary"))
    theirs = koha(1, "500 $aCataloguer's", "650 $aOwls")
    assert refresh(theirs) == {"conflicts": 1}
    undisputed = koha(1, "500 $aCataloguer's", "520 $aSummary", "650 $aOwls")
    assert (catalog[1], results()) == (undisputed, [undisputed])
    assert refresh(theirs) == {"unchanged": 1}
    [row] = rows(conflicts())
    assert (row.reason, "Both changed 500." in row.warnings) == ("both_changed", True)
    decisions.decide(row, decision, "tester")
    commit(conflicts())
    if decision is Action.IGNORE:
        assert results() == [undisputed]
    else:
        assert results() == [koha(1, "500 $aVendor's", "520 $aSummary", "650 $aOwls")]


def test_own_records_that_both_changed_wait_in_their_batch(catalog):
    load(koha(1, "500 $aOld"), koha(2, "500 $aOld"))
    take_in(vendor(1, "500 $aVendor's"), vendor(2, "500 $aVendor's"))
    batch = stage(koha(1, "500 $aTheirs"), koha(2, "500 $aOld", "650 $aOwls"), own_records=True)
    assert outcomes(batch) == ["both_changed", "matched"]
    decisions.decide(rows(batch)[0], Action.REPLACE, "tester")
    commit(batch)
    assert catalog[1] == koha(1, "500 $aTheirs")
    assert results() == [koha(2, "500 $aVendor's", "650 $aOwls")]


def test_own_records_with_one_number_twice_are_not_both_added(catalog):
    batch = take_in(koha(1), koha(1, "500 $aLater"), own_records=True)
    assert (outcomes(batch), len(catalog.contents())) == (["new", "number_taken"], 1)


def test_own_records_are_not_overlaid_on_another_number(catalog):
    load(koha(1))
    [row] = rows(stage(koha(2), own_records=True))
    with pytest.raises(Refusal, match="different numbers"):
        decisions.decide(row, Action.REPLACE, "tester", target_id=1)


def test_an_export_edited_elsewhere_and_matched_by_number_waits_to_go_back(catalog):
    load(koha(1))
    edited = [koha(1, "500 $aEdited"), koha(2, "500 $aEdited")]
    take_in(*edited, rule="KohaBiblio")
    assert results(Part.CHANGED) == edited


def test_what_the_system_changes_in_our_own_change_stands(catalog):
    load(koha(1))
    take_in(vendor(1, "500 $aNote", "520 $aSummary", "650 $aOwls"))
    results()
    theirs = koha(1, "005 20260101120000.0", "520 $aSummary", "650 $aOwls$912")
    assert refresh(theirs) == {"replaced": 1}
    assert (catalog[1], waiting()) == (theirs, 0)


def test_a_change_that_is_gone_after_being_marked_as_loaded_goes_to_review(catalog):
    load(koha(1))
    take_in(vendor(1, "520 $aSummary"))
    mark_loaded(download())
    assert refresh(koha(1, "005 20260101120000.0")) == {"conflicts": 1}


def test_a_complete_export_removes_what_it_lacks_but_not_what_waits_as_new(catalog):
    held = [koha(n) for n in range(1, 11)]
    load(*held)
    take_in(vendor(50))
    assert refresh(*held[1:]) == {"unchanged": 9}
    assert refresh(*held[1:], complete=True) == {"unchanged": 9, "removed": 1}
    assert (len(catalog.contents()), waiting()) == (10, 1)


@pytest.mark.parametrize(("lacking", "extra"), [(2, []), (1, [DAMAGED])])
def test_a_doubtful_complete_export_asks_before_removing(catalog, lacking, extra):
    held = [koha(n) for n in range(1, 11)]
    load(*held)
    job = start_refresh(*held[lacking:], *extra, complete=True)
    assert f"It lacks {lacking} of our 10 numbered records" in job.error
    assert len(catalog.contents()) == 10
    with pytest.raises(Outdated):
        exports.allow_removals(job.batch, lacking + 1)
    assert finish(exports.allow_removals(job.batch, lacking)).result["removed"] == lacking
    assert (len(catalog.contents()), waiting()) == (10 - lacking, 0)


def test_our_change_to_a_record_that_the_system_deleted_goes_to_review(catalog):
    held = [koha(n) for n in range(1, 11)]
    load(*held)
    take_in(vendor(1, "520 $aSummary"))
    assert refresh(*held[1:], complete=True) == {"unchanged": 9, "conflicts": 1}
    [row] = rows(conflicts())
    decisions.decide(row, Action.ADD, "tester")
    commit(conflicts())
    [sent] = results(Part.NEW)
    assert (sent.values("520", "a"), sent.texts("999")) == (["Summary"], [])


def test_our_removal_stands_unless_the_system_has_edited_the_record(catalog):
    load(koha(1), koha(2))
    catalog.remove(1)
    catalog.remove(2)
    saved, edited = koha(1, "005 20260101120000.0"), koha(2, "590 $aKeep")
    assert refresh(saved, edited) == {"unchanged": 1, "conflicts": 1}
    assert (catalog.contents(), results(Part.REMOVED)) == ({2: edited}, ["1"])
    assert outcomes(conflicts()) == ["system_edited"]
    assert list(faults()) == []


def test_undoing_a_refresh_or_a_load_sends_nothing_back(catalog):
    held = [koha(n) for n in range(1, 12)]
    loaded = load(*held)
    overlay = take_in(vendor(3, "520 $aSummary"))
    before = (catalog.contents(), numbers(), results())
    export = [koha(2, "500 $aNew"), koha(3, "590 $aTheirs"), *held[3:], koha(20)]
    job = start_refresh(*export, complete=True)
    assert job.result["removed"] == 1
    assert not revert(job.batch).get("conflicts")
    assert (catalog.contents(), numbers(), results()) == before
    assert not revert(overlay).get("conflicts")
    assert revert(loaded)["removed"] == 11
    assert (catalog.contents(), numbers(), waiting()) == ({}, {}, 0)
