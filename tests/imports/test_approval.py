"""An approval does what its page showed, and a stale page changes nothing."""

import pytest
from django.urls import reverse
from lxml import html

from catalog.models import RecordVersion
from imports import jobs
from imports.commit import committing
from imports.commit.forecast import forecast
from imports.models import Action
from imports.review import decisions
from matching.models import Matcher
from tests.builders import book, isbn
from tests.fixtures import commit, finish, outcomes, rows, stage

ONE, TWO = isbn(1), isbn(2)


def hidden(response, name):
    return html.fromstring(response.text).xpath(f"//input[@name='{name}']/@value")[0]


@pytest.fixture
def batch(catalog):
    catalog.add(book(isbn=ONE))
    return stage(book("520 $aA", isbn=ONE), book(isbn=TWO, title="Tides"))


CHANGES = {
    "a decision": lambda batch, catalog: decisions.decide(rows(batch)[0], Action.ADD, "bob"),
    "the rule": lambda batch, catalog: finish(jobs.match_again(batch, Matcher.by_code("OCLC"))),
    "a lock": lambda batch, catalog: catalog.lock(1),
    "a new match": lambda batch, catalog: catalog.add(book(isbn=TWO)),
}


@pytest.mark.parametrize("change", CHANGES.values(), ids=CHANGES)
def test_an_approval_is_refused_if_its_figures_have_changed(
    batch, catalog, librarian_client, change
):
    address = reverse("admin:imports_batch_approve", args=[batch.pk])
    shown = hidden(librarian_client.get(address), "shown")
    change(batch, catalog)
    refused = librarian_client.post(address, {"shown": shown}, follow=True)
    assert "Nothing was imported" in refused.text
    now = refused.context["forecast"]
    assert f"{now.unchanged} left unchanged, {now.withdrawn} withdrawn" in refused.text
    assert hidden(refused, "shown") != shown
    assert not batch.jobs.filter(kind="commit").exists()


@pytest.mark.parametrize("decided", [False, True])
def test_a_match_that_has_gained_a_rival_is_not_overlaid(batch, catalog, decided):
    if decided:
        decisions.decide(rows(batch)[0], Action.REPLACE, "ann")
    catalog.add(book("500 $aAnother.", isbn=ONE))
    assert commit(batch) == {"waiting": 1, "added": 1}
    assert catalog[1] == book(isbn=ONE)


def test_a_match_whose_target_has_gone_is_not_added_instead(batch, catalog):
    catalog.remove(1)
    assert commit(batch) == {"waiting": 1, "added": 1}
    assert outcomes(batch)[0] == "gone"


def test_of_two_overlays_of_one_record_the_second_is_shown_to_wait_and_does(batch):
    for row in rows(batch):
        decisions.decide(row, Action.REPLACE, "ann", 1)
    assert (forecast(batch).replaced, forecast(batch).waiting) == (1, 1)
    assert commit(batch) == {"replaced": 1, "waiting": 1}


def stopped_after_one(batch, monkeypatch):
    monkeypatch.setattr(committing, "CHUNK", 1)
    return jobs.run(jobs.approve(batch, "ann"), lambda job: job.cursor and jobs.cancel(job))


def test_approving_a_stopped_import_again_takes_in_earlier_decisions(batch, catalog, monkeypatch):
    catalog.put(1, book("500 $aEdited.", isbn=ONE))
    assert stopped_after_one(batch, monkeypatch).state == "cancelled"
    decisions.decide(rows(batch)[0], Action.REPLACE, "bob")
    assert finish(jobs.approve(batch, "bob")).result == {"replaced": 1, "added": 1}
    assert {each.person for each in RecordVersion.objects.filter(batch_id=batch.pk)} == {"bob"}


def test_a_stopped_import_cannot_be_continued_into_later_decisions(batch, catalog, monkeypatch):
    job = stopped_after_one(batch, monkeypatch)
    decisions.decide(rows(batch)[1], Action.REPLACE, "bob", 1)
    assert not jobs.retry(job).active


def test_a_stale_accept_does_not_overwrite_a_skip(batch, librarian_client):
    row = rows(batch)[0]
    version = hidden(librarian_client.get(row.get_absolute_url()), "version")
    decisions.decide(row, Action.IGNORE, "bob")
    address = reverse("admin:imports_batch_decide", args=[batch.pk, 1])
    posted = {"action": "replace", "target": 1, "version": version}
    assert "bob has decided" in librarian_client.post(address, posted, follow=True).text
    assert rows(batch)[0].decision == "ignore"


def test_a_stale_edit_is_refused_and_keeps_what_was_typed(batch, librarian_client):
    address = reverse("admin:imports_batch_edit", args=[batch.pk, 1])
    version = hidden(librarian_client.get(address), "version")
    for title in ("First", "Second"):
        text = f"=LDR  00000nam a2200000   4500\n=245  10$a{title}"
        response = librarian_client.post(address, {"text": text, "version": version})
    assert "$aSecond" in response.text
    assert rows(batch)[0].title == "First"


def test_taking_back_all_decisions_asks_first_and_only_for_those_it_showed(batch, librarian_client):
    address = reverse("admin:imports_batch_decide_all", args=[batch.pk])
    decisions.decide(rows(batch)[0], Action.IGNORE, "bob")
    asked = librarian_client.post(address, {"action": "withdraw"})
    assert "Take back 1 decision?" in asked.text
    decisions.decide(rows(batch)[1], Action.IGNORE, "bob")
    confirmed = {"action": "withdraw", "confirmed": ""}
    librarian_client.post(address, confirmed | {"shown": hidden(asked, "shown")})
    assert [row.decision for row in rows(batch)] == ["ignore", "ignore"]
    asked = librarian_client.post(address, {"action": "withdraw"})
    librarian_client.post(address, confirmed | {"shown": hidden(asked, "shown")})
    assert [row.decision for row in rows(batch)] == ["", ""]
