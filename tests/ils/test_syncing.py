import json
from datetime import timedelta

import pytest
from django.utils import timezone

from core.jobs import runner, schedule
from ils.connection import status, syncing, turns
from ils.models import Connection
from imports.models import Job
from imports.refusal import Refusal
from tests.ils.oai_feeds import Feed, connect, item, listed, live, sync, titles
from tests.server import eventually

TWENTY = [live(number) for number in range(20)]


@pytest.fixture
def tick(django_capture_on_commit_callbacks):
    """Make the sync due, and give the jobs that two ticks start."""

    def run():
        before = list(Job.objects.values_list("pk", flat=True))
        Connection.objects.update(next_sync_at=timezone.now())
        with django_capture_on_commit_callbacks(execute=True):
            schedule.start_due()
            schedule.start_due()
        return list(Job.objects.exclude(pk__in=before))

    return run


def test_a_complete_sync_removes_what_the_system_lacks(catalog, feed):
    feed.serve(listed(*TWENTY))
    sync()
    feed.serve(listed(*TWENTY[1:]))
    assert sync(complete=True).result["removed"] == 1
    assert "Book 0" not in titles(catalog)


@pytest.mark.parametrize("left", [TWENTY[5:], [], [item(0, ""), *TWENTY[1:]]])
def test_many_or_doubtful_removals_wait_for_a_person_through_later_syncs(catalog, feed, left):
    feed.serve(listed(*TWENTY))
    sync()
    feed.serve(listed(*left))
    held = sync(complete=True)
    sync()
    count = status.current().held_removals
    assert (held.state, len(titles(catalog)), count > 0) == ("failed", 20, True)
    with pytest.raises(Refusal, match="taken its place"):
        turns.resume(held)
    assert sync(complete=True, allowed=count).result["removed"] == count
    assert status.current().held is None


@pytest.mark.parametrize("kind", [turns.SYNC, turns.SEND])
def test_nothing_starts_or_resumes_beside_a_sync_or_a_send(feed, tick, kind):
    stopped = syncing.start("ida")
    runner.cancel(stopped)
    Job.objects.create(kind=kind)
    with pytest.raises(turns.Occupied, match=f"A {kind} is under way"):
        syncing.start("ida")
    with pytest.raises(turns.Occupied):
        turns.resume(stopped)
    assert tick() == []


def test_the_schedule_syncs_once_and_old_syncs_expire(feed, tick):
    [job] = tick()
    assert job.state == "done"
    assert Connection.current().next_sync_at > timezone.now() + timedelta(minutes=59)
    assert job.expires_at < timezone.now() + timedelta(days=15)


@pytest.mark.parametrize(("deletions", "complete"), [("persistent", False), ("yes", True)])
def test_a_feed_that_may_forget_deletions_is_read_in_full_weekly(feed, tick, deletions, complete):
    feed.deletions = deletions
    sync()
    assert not tick()[0].arguments["complete"]
    Connection.objects.update(completed_at=timezone.now() - timedelta(days=8))
    assert tick()[0].arguments["complete"] is complete
    assert not tick()[0].arguments["complete"]


def test_another_address_starts_afresh_warns_and_waits_for_a_person(feed, web):
    feed.serve(listed(live(1)))
    sync()
    assert connect(feed.url, sync_minutes=15) == []
    assert Connection.current().position
    waiting = syncing.start("ida")

    [warning] = connect(web(Feed()).url)
    assert "system numbers came from" in warning
    assert (Connection.current().position, Connection.current().next_sync_at) == ({}, None)
    assert runner.run(waiting).state == "cancelled"
    sync()
    assert Connection.current().next_sync_at


def test_the_command_asks_before_many_removals(dovetail, web):
    assert "No library system is connected" in dovetail("sync").stderr
    feed = Feed()
    feed.serve(listed(*TWENTY))
    dovetail("connect", "oai", web(feed).url, "--feed-is-complete")
    dovetail("sync")
    feed.serve(listed(*TWENTY[5:]))
    refused = dovetail("sync", "--complete")
    assert (refused.returncode, "--yes" in refused.stderr) == (1, True)
    assert json.loads(dovetail("sync", "--complete", "--yes", "--json").stdout)["removed"] == 5


def test_two_workers_beats_start_one_sync(dovetail, web):
    feed = Feed()
    feed.serve(listed(live(1)))
    dovetail("connect", "oai", web(feed).url)
    feed.serve(listed(live(1)))

    def shell(code):
        return dovetail("shell", "--verbosity", 0, "--command", code).stdout.strip()

    shell("Connection.objects.update(next_sync_at='2020-01-01T00:00Z')")
    workers = [dovetail.start("worker") for _ in range(2)]
    try:
        eventually(lambda: feed.asked)
        eventually(lambda: shell("print(*Job.objects.values_list('state', flat=True))") == "done")
    finally:
        for worker in workers:
            worker.terminate()
        for worker in workers:
            worker.communicate()
    assert len(feed.asked) == 1
