import pytest

from feeds.fetching import configuring, running
from feeds.models import Collection
from imports import jobs
from imports.commit import cleaning
from imports.commit.discarding import discard
from imports.intake import receiving
from imports.models import Action, Batch, StagedKey
from imports.refusal import Refusal
from imports.review import decisions
from matching.models import Matcher
from tests.api.conftest import client_of, failure
from tests.builders import book, isbn
from tests.feeds.vendors import add_feed, put, run, states, titles
from tests.fixtures import as_file, commit, finish, revert, rows, stage
from tests.imports.test_approval import hidden
from tests.imports.test_screens import url

pytestmark = pytest.mark.usefixtures("db")


def test_a_batch_is_discarded_with_only_the_work_that_the_page_showed(librarian_client):
    batch = stage(book(isbn=isbn(1)))
    address = url("discard", batch.pk)
    assert address in librarian_client.get(url("change", batch.pk)).text
    shown = hidden(librarian_client.get(address), "shown")
    decisions.decide(rows(batch)[0], Action.IGNORE, "bob")
    refused = librarian_client.post(address, {"shown": shown})
    assert (refused.status_code, len(rows(batch))) == (409, 1)
    assert "1 decision not yet applied" in refused.text

    librarian_client.post(address, {"shown": hidden(refused, "shown")}, follow=True)
    assert (rows(batch), batch.parts.count(), StagedKey.objects.count()) == ([], 0, 0)
    assert "by librarian. Nothing of it" in librarian_client.get(url("change", batch.pk)).text
    assert "vendor.mrc" not in librarian_client.get("/").text
    assert stage(book(isbn=isbn(1))).earlier_copy() is None


def test_a_discarded_batch_stays_discarded(librarian):
    batch, api = stage(book()), client_of(librarian)
    here = f"/api/v1/batches/{batch.pk}"
    assert api.post(f"{here}/discard").json()["state"] == "discarded"
    for step in ("discard", "commit", "revert"):
        assert "has been discarded" in failure(api.post(f"{here}/{step}"), 409)
    cleaning.clean(batch)
    assert api.get(here).json()["state"] == "discarded"


def test_what_was_ever_imported_is_not_discarded():
    batch = stage(book())
    for step in (commit, revert, lambda b: finish(jobs.match_again(b, Matcher.by_code("ISBN")))):
        step(batch)
        with pytest.raises(Refusal, match="never imported"):
            discard(batch, "ida")


def test_a_job_must_be_stopped_first_and_cannot_be_continued():
    job = receiving.receive(as_file(book()), "vendor.mrc")
    with pytest.raises(Refusal, match="Stop its job"):
        discard(job.batch, "ida")
    jobs.cancel(job)
    discard(job.batch, "ida")
    assert jobs.retry(Batch.objects.get().last_job).state == "cancelled"


def test_a_collection_goes_only_if_the_batch_was_all_it_had():
    commit(stage(book(number="v1"), collection="Salt"))
    discard(stage(book(number="v2"), collection="Salt", complete=True), "ida")
    discard(stage(book(number="v2"), collection="Slat"), "ida")
    salt = Collection.objects.get()
    assert (salt.name, salt.members.count(), salt.batches.count()) == ("Salt", 1, 1)


@pytest.mark.usefixtures("waits")
def test_a_feed_passes_over_a_discarded_file_until_it_is_asked_for(tmp_path, settings):
    settings.DOVETAIL_FEED_ROOT = str(tmp_path)
    put(tmp_path, "a.mrc", titles(1, 2))
    feed = add_feed(".", self_approve=True, most_added=1)
    run(feed)
    job = running.start(feed)
    with pytest.raises(Refusal, match="is running"):
        discard(Batch.objects.get(), "ida")
    assert len(rows(Batch.objects.get())) == 2
    jobs.cancel(job)
    discard(Batch.objects.get(), "ida")

    put(tmp_path, "b.mrc", titles(3))
    assert run(feed) == ""
    assert states(feed) == {"a.mrc": "skipped", "b.mrc": "approved"}
    configuring.retry(feed.files.get(name="a.mrc"))
    run(feed)
    assert feed.files.get(name="a.mrc").batch.state == "staged"
