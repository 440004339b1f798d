import pytest

from core.jobs import runner
from ils.koha import removals, sending
from imports import jobs
from imports.duplicates import deciding, searching
from imports.refusal import Outdated
from matching.models import Matcher
from records.items.fields import items_of, with_items
from tests import fixtures
from tests.builders import authority
from tests.ils.koha.standin import LOST_REPLY
from tests.ils.koha.steps import (
    Killed,
    assert_in_step,
    edit_in_koha,
    finish,
    held,
    killed,
    ours,
    prepare,
    report,
    send,
    sync,
    titled,
)
from tests.ils.steps import waiting


def item(number):
    return f"952 $9{number}$aCPL$p300{number}$yBK"


@pytest.fixture
def removed(koha, catalog):
    """Record 1 with its two items, an item of record 2, and an authority record."""
    koha.load(held(1, item(1), item(2)), held(2, item(3), item(4)), authority("150 $aOwls"))
    koha.biblios[1].holds = 2
    sync()
    catalog.remove(ours(1).pk)
    catalog.remove(ours(1, "authority").pk)
    catalog.put(ours(2).pk, with_items(ours(2).record, items_of(ours(2).record)[1:]))
    return koha


@pytest.fixture
def merged(koha):
    koha.load(held(1, "500 $aFuller", item(1)), titled(1, "952 $92$aFPL$yBK", "999 $c2$d2"))
    koha.biblios[1].holds = koha.biblios[2].holds = 1
    sync()
    batch = fixtures.finish(searching.start(Matcher.by_code("ISBN"), "tester")).batch
    assert deciding.accept_sure(batch, "tester")
    fixtures.finish(jobs.approve(batch, "tester"))
    return koha


def test_nothing_is_deleted_without_its_own_confirmation(removed, server):
    assert (send(), server.writes, waiting()) == ({}, [], 3)
    assert send(delete=True, dry_run=True) == {"deleted": 2, "updated": 1}
    assert server.writes == []


def test_confirmed_removals_are_carried_out(removed):
    assert send(delete=True) == {"deleted": 2, "updated": 1}
    assert (list(removed.biblios), list(removed.items), removed.authorities) == ([2], [4], {})
    assert removed.cancelled_holds == 2
    assert_in_step(removed)


def test_a_confirmation_holds_only_for_the_list_that_was_shown(removed, catalog):
    shown = removals.fingerprint(removals.waiting())
    job = sending.prepare("tester", delete=shown)
    catalog.remove(ours(2).pk)
    assert finish(job) == {"deleted": 2}
    assert len(removed.items_of(2)) == 2
    with pytest.raises(Outdated):
        sending.prepare("tester", delete=shown)


@pytest.mark.parametrize(
    "change",
    [
        lambda koha: edit_in_koha(koha, 1, "590 $aSigned"),
        lambda koha: koha.add_item(1, external_id="4001"),
        lambda koha: koha.edit_item(1, location="REF"),
    ],
)
def test_a_record_that_koha_changes_after_the_confirmation_is_kept(removed, server, change):
    server.arrange(lambda: change(removed), "GET /biblios/1")
    assert send(delete=True)["conflicts"] == 1
    assert {1, 2} <= removed.items.keys()
    assert removed.cancelled_holds == 0


def test_a_record_with_an_item_on_loan_loses_none_of_its_items(koha, catalog, server):
    koha.load(held(1, item(1), item(2) + "$q2027-01-05"))
    sync()
    catalog.remove(ours(1).pk)
    assert (send(delete=True), server.writes) == ({"failed": 1}, [])
    assert "on loan" in report()[0].reasons[0]


@pytest.mark.parametrize("write", range(3))
def test_a_deletion_goes_on_after_a_lost_reply(removed, server, write):
    server.arrange(LOST_REPLY, "DELETE", skip=write)
    assert send(delete=True) == {"deleted": 2, "updated": 1}
    assert_in_step(removed)


@pytest.mark.parametrize("write", range(3))
def test_a_deletion_goes_on_after_a_kill(removed, write):
    job = prepare(delete=True)
    with pytest.raises(Killed), killed(at_write=write, after=True):
        runner.run(job)
    assert finish(job) == {"deleted": 2, "updated": 1}
    assert_in_step(removed)


@pytest.mark.parametrize("lost", [0, 1])
def test_a_merge_moves_items_and_holds(merged, server, lost):
    send()
    assert (len(merged.biblios), len(merged.items)) == (2, 2)
    server.arrange(LOST_REPLY, "POST .*/merge", times=lost)
    assert send(delete=True) == {"deleted": 1}
    [(number, survivor)] = merged.biblios.items()
    assert (survivor.holds, merged.cancelled_holds, len(merged.items_of(number))) == (2, 0, 2)
    assert_in_step(merged)


def test_a_koha_that_cannot_merge_does_not_delete_instead(merged):
    merged.old = True
    assert send(delete=True)["failed"] == 1
    assert "in Koha itself" in report()[0].reasons[0]
    assert (len(merged.biblios), len(merged.items)) == (2, 2)
