import pytest
from django.utils import timezone

from core.jobs import runner, schedule
from feeds.models import Feed
from ils.connection import syncing
from ils.koha import sending
from tests.feeds.vendors import add_feed, put, run, titles
from tests.fixtures import finish


@pytest.fixture
def feed(koha, tmp_path, settings):
    settings.DOVETAIL_FEED_ROOT = str(tmp_path)
    finish(syncing.start(""))
    put(tmp_path, "a.mrc", titles(1, 2))
    return add_feed(".", self_approve=True, send_on=True)


def test_a_feed_sends_on_what_it_approved_but_deletes_nothing(feed, tmp_path):
    assert run(feed) == ""
    put(tmp_path, "delete.mrc", titles(2))
    assert run(feed) == ""
    second, first = sending.sends()
    assert (first.person, sending.counts(first)["created"]) == (feed.signature, 2)
    assert sending.counts(second)["deleted"] == 0
    assert sending.forecast().removals == 1
    assert feed.next_send_at is None


def test_a_send_that_meets_a_sync_stays_due(feed, django_capture_on_commit_callbacks):
    sync = syncing.start("")
    assert run(feed) == ""
    assert feed.files.get().send_due
    assert feed.next_send_at
    runner.run(sync)
    Feed.objects.update(next_send_at=timezone.now())
    with django_capture_on_commit_callbacks(execute=True):
        schedule.start_due()
    assert sending.counts(sending.sends().get())["created"] == 2
    assert not feed.files.get().send_due
