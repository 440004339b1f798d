"""A merge does what was approved, and one person's decision does not overwrite another's."""

import pytest

from catalog.models import RecordVersion
from imports import jobs
from imports.duplicates import deciding, merging, searching
from imports.duplicates.deciding import Choice
from matching.models import Matcher
from tests.builders import book, isbn
from tests.fixtures import finish


@pytest.fixture
def batch(catalog):
    """Three pairs: records 1 and 2, 3 and 4, 5 and 6."""
    catalog.add(*(book(isbn=isbn(n // 2)) for n in range(6)))
    return finish(searching.start(Matcher.by_code("ISBN"))).batch


def accept(batch, number, keeper=None):
    group, pair = batch.groups.get(number=number), (2 * number - 1, 2 * number)
    seen = deciding.fingerprint(deciding.records_of([group]))
    choice = Choice.of(keeper or pair[0], pair)
    deciding.merge(group, choice, seen, "ann", deciding.decision_stamp(group))


def stopped_after_two_groups(batch, monkeypatch):
    monkeypatch.setattr(merging, "CHUNK", 2)
    job = jobs.run(jobs.approve(batch, "ann"), lambda now: now.done and jobs.cancel(now))
    assert job.state == "cancelled"
    return job


def test_the_fingerprint_changes_with_any_decision_even_if_the_counts_do_not(batch):
    marks = [merging.forecast(batch).fingerprint]
    for number, keeper in ((1, 1), (1, 2), (2, 3)):
        accept(batch, number, keeper)
        marks.append(merging.forecast(batch).fingerprint)
    deciding.dismiss(batch.groups.last(), "ann")
    marks.append(merging.forecast(batch).fingerprint)
    assert len(set(marks)) == 5
    assert merging.forecast(batch) == merging.MergeForecast(2, 2, 0, marks[-1])


def test_the_confirmation_carries_the_fingerprint(batch, librarian_client):
    accept(batch, 1)
    page = librarian_client.get(f"{batch.get_absolute_url()}approve/").text
    assert f'name="shown" value="{merging.forecast(batch).fingerprint}"' in page


def test_continuing_a_stopped_merge_leaves_out_what_was_decided_since(batch, catalog, monkeypatch):
    accept(batch, 2)
    job = stopped_after_two_groups(batch, monkeypatch)
    accept(batch, 3)
    assert finish(jobs.retry(job)).result["waiting"] == 2
    assert list(catalog.contents()) == [1, 2, 3, 5, 6]


@pytest.mark.parametrize("action", ["merge", "dismiss", "withdraw"])
def test_a_stale_page_does_not_overwrite_another_persons_decision(batch, librarian_client, action):
    address = batch.groups.first().get_absolute_url()

    def form():
        shown = librarian_client.get(address).context
        choice = {"action": action, "keeper": 1, "ticked": [1, 2]}
        return choice | {"seen": shown["seen"], "stamp": shown["stamp"]}

    stale = form()
    accept(batch, 1, keeper=2)
    assert "ann chose “To be merged”" in librarian_client.post(address, stale, follow=True).text
    assert (batch.groups.first().keeper_id, batch.groups.first().decided_by) == (2, "ann")
    librarian_client.post(address, form())
    assert batch.groups.first().decided_by == ("" if action == "withdraw" else "librarian")


def test_an_approval_is_refused_with_fresh_figures_if_decisions_have_changed(
    batch, librarian_client
):
    accept(batch, 1)
    shown = merging.forecast(batch).fingerprint
    accept(batch, 2)
    address = f"{batch.get_absolute_url()}approve/"
    assert "Merge 2 groups" in librarian_client.post(address, {"shown": shown}, follow=True).text
    assert not batch.jobs.filter(kind="merge").exists()


def test_approving_a_stopped_merge_again_takes_in_earlier_groups_and_credits_the_approver(
    batch, monkeypatch
):
    accept(batch, 2)
    stopped_after_two_groups(batch, monkeypatch)
    accept(batch, 1)
    finish(jobs.approve(batch, "bob"))
    removals = RecordVersion.objects.filter(action="removed")
    assert dict(removals.values_list("record_id", "person")) == {4: "ann", 2: "bob"}
