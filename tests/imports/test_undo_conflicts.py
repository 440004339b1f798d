"""Undo takes back only what nothing later counts on, and reports only what it did."""

from importlib import import_module
from io import StringIO
from itertools import permutations

import pytest
from django.apps import apps
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext

from catalog.models import Reliance
from catalog.verification import faults
from catalog.writer import Cause, Change, write
from imports import jobs
from imports.commit import cleaning, reverting
from imports.commit.undo_forecast import forecast_undo
from imports.duplicates import deciding, searching
from imports.models import Action, Batch
from imports.refusal import Refusal
from imports.review import decisions
from matching.models import Matcher
from tests.builders import book, isbn
from tests.fixtures import commit, finish, revert, rows, stage

OLD = book(isbn=isbn(1))
BETTER = book("520 $aA summary.", isbn=isbn(1))
BEST = book("520 $aA longer summary.", isbn=isbn(1))
WITH_ITEM = book("952 $pB1", isbn=isbn(1))


def imported(*records, **settings):
    commit(batch := stage(*records, **settings))
    return batch


def added_anyway(record):
    batch = stage(record)
    decisions.decide(rows(batch)[0], Action.ADD, "ann")
    commit(batch)
    return batch


def merged():
    batch = finish(searching.start(Matcher.by_code("ISBN"))).batch
    deciding.accept_sure(batch, "ann")
    assert commit(batch)["merged"] == 1
    return batch


def withdrawn(record_id):
    batch = Batch.objects.create(file_name="deletes.mrc", state=Batch.State.COMMITTED)
    write([Change(None, record_id, 1)], Cause("ann", batch.file_name, batch.pk, revertible=True))
    return batch


def undo(batch):
    """The counts that are not zero, which must be those that the page gave beforehand."""
    promised = forecast_undo(batch)
    counts = {name: count for name, count in revert(batch).items() if count}
    assert counts.get("removed", 0) == promised.added
    assert counts.get("restored", 0) == promised.replaced + promised.removed
    assert counts.get("conflicts", 0) == promised.left_alone
    return counts


@pytest.mark.parametrize("cleaned", [False, True])
@pytest.mark.parametrize(
    ("incoming", "settings"),
    [(OLD, {}), (WITH_ITEM, {"on_match": "ignore"}), (BETTER, {"on_match": "ignore"}), (BEST, {})],
    ids=["found unchanged", "given items", "skipped as held", "overlaid"],
)
def test_an_addition_stays_until_the_batch_that_counts_on_it_is_undone(
    catalog, incoming, settings, cleaned
):
    first, second = imported(OLD), imported(incoming, **settings)
    if cleaned:
        cleaning.clean(second)
    before = catalog.contents()
    assert forecast_undo(first).later_batches == [second]
    assert undo(first) == {"conflicts": 1}
    assert catalog.contents() == before
    assert second.can_undo
    undo(second)
    assert not second.can_undo
    assert undo(first) == {"removed": 1}
    assert catalog.contents() == {}


def test_an_overlay_stays_until_the_batch_that_found_it_unchanged_is_undone(catalog):
    catalog.add(OLD)
    first, second = imported(BETTER), imported(BETTER)
    assert undo(first) == {"conflicts": 1}
    assert catalog[1] == BETTER
    undo(second)
    assert undo(first) == {"restored": 1}
    assert catalog[1] == OLD


def test_a_batch_that_saw_only_the_earlier_text_or_ignored_the_text_is_not_in_the_way(catalog):
    catalog.add(OLD)
    imported(OLD)
    overlay = imported(BETTER)
    imported(BEST, on_match="ignore")
    assert undo(overlay) == {"restored": 1}


def test_a_record_that_a_person_skipped_counts_on_nothing(catalog):
    first, second = imported(OLD), stage(OLD)
    decisions.decide(rows(second)[0], Action.IGNORE, "ann")
    commit(second)
    assert undo(first) == {"removed": 1}


def test_a_later_batch_that_arrived_at_the_same_text_is_in_the_way(catalog):
    catalog.add(OLD)
    first, second, third = imported(BETTER), imported(BEST), imported(BETTER)
    assert forecast_undo(first).later_batches == [third, second]
    assert undo(first) == {"conflicts": 1}
    assert undo(third) == undo(second) == undo(first) == {"restored": 1}
    assert catalog[1] == OLD


def test_undoing_one_record_names_the_later_batch_until_its_record_is_undone(catalog):
    first, second = imported(OLD), imported(OLD)
    with pytest.raises(Refusal, match=rf"First undo batch {second.pk} \(vendor.mrc\)"):
        reverting.revert_one(rows(first)[0], "ann")
    reverting.revert_one(rows(second)[0], "ann")
    reverting.revert_one(rows(first)[0], "ann")
    assert catalog.contents() == {}
    with pytest.raises(Refusal, match="nothing to undo"):
        reverting.revert_one(rows(first)[0], "ann")


def decided_for_one_target(catalog, *records):
    catalog.add(OLD)
    batch = stage(*records)
    for row in rows(batch):
        decisions.decide(row, Action.REPLACE, "ann", 1)
        commit(batch)
    assert sorted(row.status for row in rows(batch)) == ["replaced", "unchanged"]
    return batch


def test_a_record_of_the_same_batch_holds_up_one_record_but_not_the_whole(catalog):
    batch = decided_for_one_target(catalog, BETTER, BETTER)
    with pytest.raises(Refusal, match="Another record of this batch"):
        reverting.revert_one(rows(batch)[0], "ann")
    assert undo(batch) == {"restored": 1}
    assert [row.status for row in rows(batch)] == ["", ""]


def test_a_record_found_unchanged_before_its_neighbours_overlay_does_not_hold_that_up(catalog):
    batch = decided_for_one_target(catalog, OLD, BETTER)
    reverting.revert_one(rows(batch)[1], "ann")
    assert catalog[1] == OLD


def test_a_stopped_undo_leaves_no_row_counting_on_a_change_it_took_back(catalog):
    batch = decided_for_one_target(catalog, BETTER, BETTER)
    jobs.run(jobs.undo(batch), lambda now: now.done and jobs.cancel(now))
    assert (catalog[1], [row.status for row in rows(batch)]) == (OLD, ["", ""])


def test_the_pages_and_the_command_name_the_later_batch(catalog, librarian_client):
    first, second = imported(OLD, book(isbn=isbn(2))), imported(OLD)
    name = f"batch {second.pk} (vendor.mrc)"
    page = librarian_client.get(f"{first.get_absolute_url()}undo/").text
    assert "<b>1</b></td><td>record will be left alone" in page
    assert "Undo 1 change<" in page
    assert name in page
    notes = StringIO()
    call_command("revert", first.pk, stdout=StringIO(), stderr=notes)
    assert name in notes.getvalue()
    assert name in librarian_client.get(first.get_absolute_url()).text
    revert(second)
    assert name not in librarian_client.get(first.get_absolute_url()).text


@pytest.mark.parametrize("order", list(permutations(range(3))))
@pytest.mark.parametrize("pair", [(OLD, OLD), (OLD, WITH_ITEM), (WITH_ITEM, OLD)])
def test_two_imports_and_their_merge_are_undone_truthfully_in_any_order(catalog, pair, order):
    batches = [imported(pair[0]), added_anyway(pair[1]), merged()]
    for number in order * 2:
        before = catalog.contents()
        counts = undo(batches[number])
        after = catalog.contents()
        assert counts.get("removed", 0) == len(before.keys() - after.keys())
        assert counts.get("restored", 0) == sum(before.get(n) != after[n] for n in after)
        assert after or not batches[2].can_undo
    assert catalog.contents() == {}
    assert not any(batch.can_undo for batch in batches)
    assert list(faults()) == []


def test_a_merge_stays_while_a_later_batch_counts_on_the_kept_record(catalog):
    catalog.add(WITH_ITEM, book("952 $pB2", isbn=isbn(1)))
    before, merge = catalog.contents(), merged()
    later = imported(WITH_ITEM, on_match="ignore")
    assert undo(merge) == {"conflicts": 1}
    assert f"batch {later.pk} (vendor.mrc)" in merge.groups.get().obstacle
    undo(later)
    assert undo(merge) == {"restored": 2}
    assert catalog.contents() == before


def test_undoing_a_merge_does_not_count_a_record_already_brought_back_by_hand(catalog):
    catalog.add(WITH_ITEM, book("952 $pB2", isbn=isbn(1)))
    before, merge = catalog.contents(), merged()
    catalog.put(2, before[2])
    assert undo(merge) == {"restored": 1}
    assert (catalog.contents(), merge.can_undo) == (before, False)


def test_a_change_put_back_by_hand_is_not_counted_and_can_be_undone_if_it_returns(catalog):
    catalog.add(OLD)
    batch = imported(BETTER)
    catalog.put(1, OLD)
    assert undo(batch) == {"conflicts": 1}
    assert "already as it was" in forecast_undo(batch).examples[0].why
    catalog.put(1, BETTER)
    assert undo(batch) == {"restored": 1}


def test_an_addition_removed_by_hand_is_not_counted_and_can_be_undone_if_it_returns(catalog):
    batch = imported(OLD)
    catalog.remove(1)
    assert undo(batch) == {"conflicts": 1}
    catalog.put(1, OLD)
    assert undo(batch) == {"removed": 1}


def test_a_withdrawn_record_comes_back_exactly_and_then_its_import_can_be_undone(catalog):
    first, withdrawal = imported(BETTER), withdrawn(1)
    assert forecast_undo(first).examples[0].title == "Salt roads"
    assert undo(first) == {"conflicts": 1}
    assert undo(withdrawal) == {"restored": 1}
    assert (catalog.contents(), list(faults())) == ({1: BETTER}, [])
    assert undo(first) == {"removed": 1}


def test_a_withdrawn_record_that_has_come_back_changed_is_left_alone(catalog):
    withdrawal = withdrawn(catalog.add(OLD))
    catalog.put(1, BETTER)
    assert undo(withdrawal) == {"conflicts": 1}
    assert catalog[1] == BETTER


def test_undoing_a_withdrawal_does_not_bring_back_a_record_whose_import_is_undone(catalog):
    first, withdrawal = imported(OLD), withdrawn(1)
    catalog.put(1, OLD)
    assert undo(first) == {"removed": 1}
    assert undo(withdrawal) == {"conflicts": 1}
    assert catalog.contents() == {}


def test_a_withdrawn_record_stays_out_while_another_has_taken_its_barcode(catalog):
    withdrawal = withdrawn(catalog.add(WITH_ITEM))
    later = imported(book("952 $pB1", title="Fog signals", isbn=isbn(2)))
    assert "now on record 2" in forecast_undo(withdrawal).examples[0].why
    assert undo(withdrawal) == {"conflicts": 1}
    undo(later)
    assert undo(withdrawal) == {"restored": 1}


def test_a_barcode_that_was_on_two_records_all_along_holds_nothing_up(catalog):
    catalog.add(WITH_ITEM, WITH_ITEM)
    withdrawal = withdrawn(1)
    catalog.put(2, book("500 $aEdited", "952 $pB1"))
    assert undo(withdrawal) == {"restored": 1}


def test_a_barcode_that_the_batch_itself_moved_goes_back(catalog):
    withdrawal = withdrawn(catalog.add(WITH_ITEM))
    moved = Change(book("952 $pB1", title="Fog signals"), None, 2)
    write([moved], Cause("ann", "", withdrawal.pk, revertible=True))
    revert(withdrawal)
    assert catalog.contents() == {1: WITH_ITEM}


def test_judging_a_chunk_takes_as_many_queries_for_twenty_conflicts_as_for_two(catalog):
    def queries(serials):
        books = [book(isbn=isbn(n)) for n in serials]
        first, _second = imported(*books), imported(*books)
        with CaptureQueriesContext(connection) as made:
            assert revert(first) == {"conflicts": len(books)}
        return len(made)

    assert queries(range(2)) == queries(range(10, 30))


def test_an_upgrade_notes_what_earlier_batches_and_merges_count_on(catalog):
    imported(OLD), imported(OLD), imported(BETTER, on_match="ignore"), added_anyway(OLD), merged()
    noted = Reliance.objects.order_by("batch_id").values_list(
        "batch_id", "position", "record_id", "clock", "on_content"
    )
    expected = list(noted)
    Reliance.objects.all().delete()
    import_module("catalog.migrations.0008_earlier_reliances").note_reliances(apps, None)
    assert (list(noted.all()), len(expected)) == (expected, 3)
