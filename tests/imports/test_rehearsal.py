"""Work done before the lock is taken, and matching again only where it can matter."""

import pytest

from catalog import writer
from catalog.indexing import prepared
from catalog.indexing.deriving import derive
from catalog.models import Index
from catalog.verification import faults
from catalog.writer import Cause, Change
from imports.commit import committing
from imports.staging import planning, rematch
from imports.staging.assessment import Assessor
from records.description.keys import SharedKeys
from tests.builders import book, isbn
from tests.fixtures import commit, revert, rows, stage

OLD = book(isbn=isbn(1))
BETTER = book("520 $aA summary.", isbn=isbn(1))
TIDES = book(isbn=isbn(2), title="Tides")
DUNES = book(isbn=isbn(3), title="Dunes of the north")


def calls_to(monkeypatch, owner, name):
    calls, real = [], getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *a, **k: calls.append(a) or real(*a, **k))
    return calls


def test_an_import_and_its_undo_overlay_and_derive_each_record_once(catalog, monkeypatch):
    catalog.add(OLD)
    batch = stage(BETTER, TIDES)
    overlays = calls_to(monkeypatch, planning, "overlay")
    derived = calls_to(monkeypatch, prepared, "derive")
    assert commit(batch) == {"replaced": 1, "added": 1}
    assert (len(overlays), sum(len(steps) for _indexes, steps in derived)) == (1, 2)
    derived.clear()
    revert(batch)
    assert sum(len(steps) for _indexes, steps in derived) == 2
    assert (catalog.contents(), list(faults())) == ({1: OLD}, [])


@pytest.mark.parametrize("meanwhile", [Change(DUNES), Change(DUNES, 1), Change(None, 1)])
def test_what_was_prepared_is_not_used_on_another_state(catalog, meanwhile):
    catalog.add(OLD)
    changes = [Change(TIDES), Change(BETTER, 1)]
    ready = writer.prepare(changes)
    writer.write([meanwhile], Cause())
    added, _ = writer.write(changes, Cause(), ready=ready)
    assert (catalog[1], catalog[added], list(faults())) == (BETTER, TIDES, [])


def test_a_target_edited_after_the_rehearsal_is_not_overlaid(catalog, monkeypatch):
    catalog.add(OLD)
    batch, rehearse = stage(BETTER, TIDES), committing._rehearse
    edited = book("500 $aMended by hand.", isbn=isbn(1))

    def then_edit(*arguments):
        rehearsal = rehearse(*arguments)
        writer.write([Change(edited, 1)], Cause("ann"))
        return rehearsal

    monkeypatch.setattr(committing, "_rehearse", then_edit)
    assert commit(batch) == {"added": 1, "waiting": 1}
    assert (catalog.contents(), list(faults())) == ({1: edited, 2: TIDES}, [])


def test_only_records_that_share_a_key_with_a_change_are_matched_again(catalog, monkeypatch):
    batch = stage(OLD, TIDES, DUNES)
    catalog.add(book("520 $aOurs.", isbn=isbn(2), title="Tides"))
    assessed = calls_to(monkeypatch, Assessor, "assess")
    assert commit(batch) == {"added": 2, "waiting": 1}
    assert [row.position for _self, some in assessed for row in some] == [2]
    assert rows(batch)[1].target_id == 1


def test_a_key_that_a_change_took_away_counts_too(catalog, monkeypatch):
    catalog.add(OLD)
    batch = stage(BETTER, TIDES)
    writer.write([Change(DUNES, 1)], Cause("ann"))
    assessed = calls_to(monkeypatch, Assessor, "assess")
    assert commit(batch) == {"added": 1, "waiting": 1}
    assert [row.position for _self, some in assessed for row in some] == [1]


def test_two_versions_read_together_give_the_keys_that_each_gives_alone(catalog):
    indexes = Index.objects.definitions()
    retitled = book(isbn=isbn(1), title="Salt tracks")
    versions = [OLD, BETTER, retitled, book(isbn=isbn(1), year=1999)]
    assert indexes.entries(versions, describe=SharedKeys()) == [
        indexes.entries([v])[0] for v in versions
    ]
    assert derive(indexes, [(1, OLD, BETTER)]).gone == ""


def test_each_chunk_looks_for_outside_changes_only_since_the_last(catalog, monkeypatch):
    monkeypatch.setattr(committing, "CHUNK", 1)
    batch = stage(OLD, TIDES, DUNES, book(isbn=isbn(4), title="Marshes"))
    start, looks = writer.clock(), calls_to(monkeypatch, rematch, "changed_since")
    assert commit(batch) == {"added": 4}
    assert [clock > start for _batch, clock in looks] == [False, False, True, True]


def test_a_change_between_two_later_chunks_is_still_seen(catalog, monkeypatch):
    monkeypatch.setattr(committing, "CHUNK", 1)
    batch, rehearse = stage(OLD, DUNES, TIDES), committing._rehearse

    def then_add(batch_id, span):
        if span[0] == 3:
            writer.write([Change(book("520 $aOurs.", isbn=isbn(2), title="Tides"))], Cause("ann"))
        return rehearse(batch_id, span)

    monkeypatch.setattr(committing, "_rehearse", then_add)
    assert commit(batch) == {"added": 2, "waiting": 1}
