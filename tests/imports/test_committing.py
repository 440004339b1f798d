import pytest

from catalog.models import RecordVersion
from catalog.verification import faults
from imports import jobs
from imports.commit import committing
from imports.models import Action
from imports.refusal import Refusal
from imports.review import decisions
from tests.builders import book, isbn
from tests.fixtures import DAMAGED, commit, outcomes, revert, rows, stage

OLD, BETTER = book(isbn=isbn(1)), book("520 $aA summary.", isbn=isbn(1))
EDITED = book("500 $aMended by hand.", isbn=isbn(1))
OTHER = book(isbn=isbn(2), title="Tides")


def test_matched_and_new_records_are_applied_and_the_rest_wait(catalog):
    catalog.add(OLD)
    batch = stage(BETTER, OTHER, OTHER, DAMAGED)
    assert commit(batch) == {"replaced": 1, "added": 1, "waiting": 2}
    assert catalog.contents() == {1: BETTER, 2: OTHER}
    assert commit(batch) == {"waiting": 2}
    assert list(faults()) == []


@pytest.mark.parametrize(
    ("settings", "result", "contents"),
    [
        ({"on_match": "add"}, {"added": 2}, [OLD, BETTER, OTHER]),
        ({"on_match": "ignore"}, {"ignored": 1, "added": 1}, [OLD, OTHER]),
        ({"no_match": "ignore"}, {"replaced": 1, "ignored": 1}, [BETTER]),
    ],
)
def test_the_batchs_actions_are_followed(catalog, settings, result, contents):
    catalog.add(OLD)
    assert commit(stage(BETTER, OTHER, **settings)) == result
    assert list(catalog.contents().values()) == contents


def test_an_overlay_that_changes_only_the_005_writes_nothing(catalog):
    catalog.add(book("005 20200101000000.0", isbn=isbn(1)))
    assert commit(stage(book("005 20260101000000.0", isbn=isbn(1)))) == {"unchanged": 1}
    assert RecordVersion.objects.count() == 1


def test_a_later_commit_picks_up_what_people_decided(catalog):
    first, second = catalog.add(OLD, OLD)
    batch = stage(BETTER, OTHER, OTHER, DAMAGED)
    commit(batch)
    tie, _, repeat, damaged = rows(batch)
    decisions.decide(tie, Action.REPLACE, "ann", first)
    decisions.decide(repeat, Action.ADD, "ann")
    decisions.decide(damaged, Action.IGNORE, "ann")
    assert commit(batch) == {"replaced": 1, "added": 1, "ignored": 1}
    assert (catalog[first], catalog[second]) == (BETTER, OLD)


def test_a_target_edited_since_matching_is_not_overlaid_until_somebody_looks(catalog):
    catalog.add(OLD)
    batch = stage(BETTER)
    catalog.put(1, EDITED)
    assert commit(batch) == {"waiting": 1}
    assert (outcomes(batch), catalog[1]) == (["edited"], EDITED)
    decisions.decide(rows(batch)[0], Action.REPLACE, "ann")
    assert commit(batch) == {"replaced": 1}


def test_a_target_edited_until_it_no_longer_matches_is_not_called_removed(catalog):
    catalog.add(OLD)
    batch = stage(BETTER)
    catalog.put(1, OTHER)
    assert commit(batch) == {"waiting": 1}
    assert (outcomes(batch), catalog.contents()) == (["diverged"], {1: OTHER})


def test_a_decision_does_not_outlive_an_edit_to_its_target(catalog):
    catalog.add(OLD)
    batch = stage(BETTER)
    decisions.decide(rows(batch)[0], Action.REPLACE, "ann")
    catalog.put(1, EDITED)
    assert commit(batch) == {"waiting": 1}
    assert catalog[1] == EDITED


def test_two_decisions_for_one_target_do_not_silently_overwrite_each_other(catalog):
    catalog.add(OLD)
    batch = stage(BETTER, EDITED)
    for row in rows(batch):
        decisions.decide(row, Action.REPLACE, "ann")
    assert commit(batch) == {"replaced": 1, "waiting": 1}
    assert catalog[1] == BETTER


def test_two_batches_holding_the_same_new_record_add_it_once(catalog):
    first, same, differing = stage(OLD), stage(OLD), stage(BETTER)
    assert commit(first) == {"added": 1}
    assert commit(same) == {"unchanged": 1}
    assert commit(differing) == {"waiting": 1}
    assert outcomes(differing) == ["gained"]
    assert catalog.contents() == {1: OLD}


def test_a_record_locked_after_staging_is_not_overlaid(catalog):
    catalog.add(OLD)
    batch = stage(BETTER)
    catalog.lock(1)
    assert commit(batch) == {"waiting": 1}
    with pytest.raises(Refusal, match="locked"):
        decisions.decide(rows(batch)[0], Action.REPLACE, "ann")


def test_a_commit_that_fails_part_way_goes_on_from_there(catalog, monkeypatch):
    monkeypatch.setattr(committing, "CHUNK", 2)
    batch = stage(*(book(isbn=isbn(n)) for n in range(1, 6)))
    write = committing.write

    def fail_second_chunk(changes, cause, **options):
        ids = write(changes, cause, **options)
        if 3 in ids:
            raise RuntimeError("power cut")
        return ids

    with monkeypatch.context() as patch:
        patch.setattr(committing, "write", fail_second_chunk)
        job = jobs.run(jobs.approve(batch))
    assert (job.state, job.error.partition(":")[0]) == ("failed", "Record 3")
    assert "RuntimeError: power cut" in job.error
    assert len(catalog.contents()) == 2
    assert commit(batch) == {"added": 5}
    assert list(catalog.contents()) == [1, 2, 3, 4, 5]


def test_revert_restores_what_was_there_and_the_batch_can_be_imported_again(catalog):
    catalog.add(OLD)
    batch = stage(BETTER, OTHER)
    commit(batch)
    assert revert(batch) == {"restored": 1, "removed": 1}
    assert catalog.contents() == {1: OLD}
    assert commit(batch) == {"replaced": 1, "added": 1}
    assert list(faults()) == []


def test_revert_leaves_a_later_change_alone_until_that_is_undone_too(catalog):
    catalog.add(OLD)
    commit(first := stage(BETTER))
    commit(second := stage(EDITED))
    assert revert(first) == {"conflicts": 1}
    assert catalog[1] == EDITED
    assert rows(first)[0].conflict
    assert revert(second) == revert(first) == {"restored": 1}
    assert catalog[1] == OLD


def test_a_batch_that_was_never_imported_cannot_be_undone(catalog):
    with pytest.raises(Refusal, match="nothing to undo"):
        revert(stage(OLD))
