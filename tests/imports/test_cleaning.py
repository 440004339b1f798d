"""Cleaning discards unfinished work only when somebody has said so."""

import json
from io import StringIO

import pytest
from django.core.management import call_command

from imports.commit import cleaning
from imports.commit.cleaning import Unfinished
from imports.duplicates import deciding, searching
from imports.models import Action
from imports.review import decisions, editing
from imports.staging import index_use
from matching.models import Matcher
from records.text import to_text
from tests.builders import book, isbn
from tests.fixtures import commit, finish, revert, rows, stage


def clean(*arguments):
    out, notes = StringIO(), StringIO()
    call_command("clean", *map(str, arguments), "--json", stdout=out, stderr=notes)
    return json.loads(out.getvalue()), notes.getvalue()


@pytest.fixture
def batch(catalog):
    """Imported, but for its first record, which is tied."""
    catalog.add(book(isbn=isbn(1)), book(isbn=isbn(1)))
    commit(batch := stage(book(isbn=isbn(1)), book(isbn=isbn(2))))
    return batch


def test_a_batch_with_a_waiting_record_is_passed_over_with_the_reason(batch):
    commit(finished := stage(book(isbn=isbn(3))))
    counts, notes = clean("--older-than", 0)
    assert counts == {"cleaned": 1, "skipped": 1}
    assert f"Batch {batch.pk} has 1 waiting record." in notes
    assert (len(rows(batch)), rows(finished)) == (2, [])


def test_a_batch_with_an_unapplied_decision_is_passed_over_until_that_is_applied(batch):
    decisions.decide(rows(batch)[0], Action.ADD, "ann")
    assert "1 decision not yet applied" in clean("--older-than", 0)[1]
    commit(batch)
    assert clean("--older-than", 0) == ({"cleaned": 1}, "")


def test_an_undone_batch_is_cleaned_unless_it_holds_a_persons_work(catalog):
    plain, edited = stage(book(isbn=isbn(1))), stage(book(isbn=isbn(2)))
    editing.edit(rows(edited)[0], to_text(book(isbn=isbn(3))), "ann")
    for batch in (plain, edited):
        commit(batch)
        revert(batch)
    assert "1 edited record not imported" in clean("--older-than", 0)[1]
    assert (rows(plain), len(rows(edited))) == ([], 1)


def test_a_search_with_undecided_or_unmerged_groups_is_passed_over(catalog):
    catalog.add(*(book(isbn=isbn(n // 2)) for n in range(4)))
    search = finish(searching.start(Matcher.by_code("ISBN"))).batch
    commit(search)
    assert "2 undecided groups" in clean("--older-than", 0)[1]
    deciding.dismiss(search.groups.first(), "ann")
    deciding.accept_sure(search, "ann")
    assert cleaning.unfinished(search) == Unfinished(decisions=1)
    commit(search)
    assert clean("--older-than", 0)[0] == {"cleaned": 1}


@pytest.mark.parametrize("named", [False, True])
def test_the_flag_or_naming_the_batch_discards_the_work_and_says_so(batch, named):
    counts, notes = clean(batch.pk) if named else clean("--older-than", 0, "--discard-unfinished")
    assert (counts, rows(batch)) == ({"cleaned": 1}, [])
    assert "discarded 1 waiting record" in notes


def test_the_confirmation_is_refused_with_fresh_counts_if_they_have_changed(
    batch, administrator_client
):
    address = f"{batch.get_absolute_url()}clean/"
    page = administrator_client.get(address)
    assert "1 waiting record" in page.text
    decisions.decide(rows(batch)[0], Action.ADD, "ann")
    for sent in ({}, {"shown": page.context["unfinished"].fingerprint}):
        refused = administrator_client.post(address, sent)
        assert (refused.status_code, len(rows(batch))) == (409, 2)
        assert "1 decision not yet applied" in refused.text
    administrator_client.post(address, {"shown": refused.context["unfinished"].fingerprint})
    assert rows(batch) == []


def test_a_cleaned_batch_pins_no_index_even_after_it_is_undone(batch):
    assert list(index_use.by_batches())
    cleaning.clean(batch)
    assert list(index_use.by_batches()) == []
    revert(batch)
    assert list(index_use.by_batches()) == []
