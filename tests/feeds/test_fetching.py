import gzip
import io
import json
import tarfile
from datetime import timedelta
from unittest.mock import Mock

import pytest
from django.core.management import call_command
from django.core.management.base import CommandError
from django.utils import timezone

from catalog.models import CatalogRecord, RecordVersion
from config.environment import mail
from core.jobs import schedule
from feeds.fetching import approving, configuring, digest, running
from feeds.models import Digest, Feed
from feeds.transports.folder import Folder
from imports.commit import cleaning
from imports.models import Batch, Job
from tests.feeds.vendors import add_feed, put, run, states, titles, zipped
from tests.fixtures import commit

pytestmark = pytest.mark.usefixtures("db", "waits")


@pytest.fixture
def folder(tmp_path, settings):
    settings.DOVETAIL_FEED_ROOT = str(tmp_path)
    return tmp_path


@pytest.fixture
def tick(django_capture_on_commit_callbacks):
    def start_due():
        with django_capture_on_commit_callbacks(execute=True):
            schedule.start_due()

    return start_due


def staged():
    return list(Batch.objects.order_by("pk").values_list("file_name", flat=True))


def tarred(data):
    packed, entry = io.BytesIO(), tarfile.TarInfo("set/records.mrc")
    entry.size = len(data)
    with tarfile.open(fileobj=packed, mode="w:gz") as archive:
        archive.addfile(entry, io.BytesIO(data))
    return packed.getvalue()


def test_files_are_taken_in_oclcs_order_across_folders(folder):
    order = [
        "updates/metacoll.SYM.updates.D20260317.T230000.1.mrc",
        "deletes/metacoll.SYM.deletes.D20260318.T220000.1.mrc",
        "new/metacoll.SYM.new.D20260318.T210512.2.mrc",
        "new/metacoll.SYM.new.D20260318.T210512.10.mrc",
        "updates/metacoll.SYM.merges.W20260318.T210512.1.mrc",
        "updates/metacoll.SYM.updates.D20260318.T010000.1.mrc",
    ]
    for serial, name in enumerate(reversed(order), 1):
        put(folder, name, titles(serial))
    put(folder, "new/metacoll.SYM.new.D20250101.T000000.1.mrc-stub.txt", b"Expired")
    feed = add_feed(".", {"folders": "new, updates, deletes"})
    assert run(feed) == ""
    assert staged() == [name.partition("/")[2] for name in order]
    assert [batch.deletes for batch in Batch.objects.order_by("pk")][:3] == [False, True, False]
    assert feed.files.count() == 6


@pytest.mark.parametrize(
    ("suffix", "pack"), [("zip", zipped), ("gz", gzip.compress), ("tgz", tarred)]
)
def test_a_packed_copy_is_not_loaded_again(folder, suffix, pack):
    first, feed = put(folder, "20260101.mrc", titles(1)), add_feed(".")
    put(folder, "20260102.mrc", titles(2))
    run(feed)
    first.unlink()
    put(folder, f"20260101.mrc.{suffix}", pack(titles(1)))
    run(feed)
    assert states(feed)[f"20260101.mrc.{suffix}"] == "repeat"
    assert len(staged()) == 2


@pytest.mark.parametrize("name", ["all.mrc", "all-2026-01-0{}.mrc"])
def test_a_return_to_earlier_content_is_loaded_but_a_rewrite_is_not(folder, name):
    feed = add_feed(".")
    for day, serial in enumerate((1, 1, 2, 1, 1), 1):
        put(folder, name.format(day), titles(serial))
        assert run(feed) == ""
    assert len(staged()) == 3


def test_a_repeat_can_be_taken_all_the_same(folder):
    put(folder, "a.mrc", titles(1))
    put(folder, "b.mrc", titles(1))
    run(feed := add_feed("."))
    configuring.retry(feed.files.get(state="repeat"))
    run(feed)
    assert staged() == ["a.mrc", "b.mrc"]


def test_a_feed_approves_nothing_unless_told_to(folder):
    put(folder, "a.mrc", titles(1))
    run(add_feed("."))
    assert (Batch.objects.get().collection.name, CatalogRecord.objects.count()) == (
        "Salt e-books",
        0,
    )


def test_each_file_is_imported_before_the_next_and_history_names_the_feed(folder):
    put(folder, "a.mrc", titles(1, 2))
    put(folder, "b.mrc", titles(1, note="/moved"))
    put(folder, "c-delete.mrc", titles(2))
    feed = add_feed(".", self_approve=True)
    assert run(feed) == ""
    assert set(states(feed).values()) == {"approved"}
    assert "/1/moved" in CatalogRecord.objects.get().record.text
    assert set(RecordVersion.objects.values_list("person", flat=True)) == {"feed “Salt Press”"}


@pytest.mark.parametrize(
    ("name", "data", "limits", "reason"),
    [
        ("b.mrc", titles(3, 4, 5), {"most_added": 2}, "add 3; the limit is 2"),
        ("b.mrc", titles(1, note="/x"), {"most_overlaid": 0}, "overlay 1"),
        ("b-delete.mrc", titles(1), {"most_withdrawn": 0}, "withdraw 1"),
        ("b.mrc", titles(3, 4)[:-40], {}, "1 of 2 need review"),
        ("b.mrc", titles(3, 4)[:-40], {"most_review_percent": 100}, "cut short"),
    ],
    ids=["added", "overlaid", "withdrawn", "review", "truncated"],
)
def test_a_file_over_a_limit_is_not_overtaken(folder, name, data, limits, reason):
    put(folder, "a.mrc", titles(1, 2))
    put(folder, name, data)
    put(folder, "c.mrc", titles(9))
    feed = add_feed(".", self_approve=True, **limits)
    assert run(feed) == run(feed) == ""
    assert states(feed) == {"a.mrc": "approved", name: "staged", "c.mrc": "queued"}
    held = feed.files.get(name=name)
    assert reason in held.note
    commit(held.batch)
    run(feed)
    assert states(feed)["c.mrc"] == "approved"


def test_a_complete_set_withdraws_what_it_lacks_unless_it_looks_truncated(folder):
    feed = add_feed(".", self_approve=True, complete_files="all*")
    for last, state in ((30, "approved"), (29, "approved"), (5, "staged")):
        put(folder, "all.mrc", titles(*range(1, last + 1)))
        assert run(feed) == ""
        assert states(feed) == {"all.mrc": state}
    assert CatalogRecord.objects.count() == 29


def test_cleaning_a_held_batch_lets_later_files_through(folder):
    put(folder, "a.mrc", titles(1, 2))
    put(folder, "b.mrc", titles(3))
    run(feed := add_feed(".", self_approve=True, most_added=1))
    batch = Batch.objects.get()
    cleaning.clean(batch)
    run(feed)
    assert states(feed) == {"a.mrc": "staged", "b.mrc": "approved"}


def test_one_part_of_a_complete_set_is_not_approved_as_the_whole(folder):
    put(folder, "all-20260101-1.mrc", titles(1))
    put(folder, "all-20260101-2.mrc", titles(2))
    run(feed := add_feed(".", self_approve=True, complete_files="all*"))
    assert "only part of the set" in feed.files.get(state="staged").note


@pytest.mark.parametrize("remedy", ["skip", "replace"])
def test_an_unreadable_file_is_not_overtaken(folder, remedy):
    put(folder, "20260101.mrc", b"<html>Sign in</html>")
    put(folder, "20260102.mrc", titles(1))
    feed = add_feed(".", self_approve=True)
    assert run(feed) == run(feed) == ""
    assert states(feed) == {"20260101.mrc": "failed", "20260102.mrc": "queued"}
    if remedy == "skip":
        configuring.skip(feed.files.get(state="failed"), "ida")
    else:
        put(folder, "20260101.mrc", titles(2))
    run(feed)
    assert states(feed)["20260102.mrc"] == "approved"


def test_a_file_that_comes_after_a_newer_one_waits_for_a_person(folder):
    put(folder, "20260201.mrc", titles(1))
    run(feed := add_feed(".", self_approve=True))
    put(folder, "20260101.mrc", titles(1, note="/old"))
    run(feed)
    assert "older than 20260201.mrc" in feed.files.get(state="staged").note


def test_sizes_are_checked(folder, settings, monkeypatch):
    put(folder, "a.mrc", titles(1))
    monkeypatch.setattr(Folder, "read", lambda self, file, write: write(b"short"))
    feed = add_feed(".")
    assert "but 5 came" in run(feed)
    settings.DOVETAIL_FEED_MEGABYTES = 0.0001
    run(feed)
    assert "DOVETAIL_FEED_MEGABYTES" in feed.files.get(state="failed").note
    assert not staged()


@pytest.mark.parametrize("step", range(4))
def test_a_killed_run_resumes_and_stages_nothing_twice(folder, monkeypatch, step):
    def finish_or_die(row, kind):
        if next(steps) == step:
            raise SystemExit
        finish(row, kind)

    finish, steps = approving._finish, iter(range(99))
    monkeypatch.setattr(approving, "_finish", finish_or_die)
    put(folder, "a.mrc", titles(1))
    put(folder, "b.mrc", titles(2))
    feed = add_feed(".", self_approve=True)
    with pytest.raises(SystemExit):
        run(feed)
    with pytest.raises(running.Running):
        running.start(feed)
    Job.objects.update(heartbeat=timezone.now() - timedelta(hours=1))
    assert run(feed) == ""
    assert (staged(), CatalogRecord.objects.count()) == (["a.mrc", "b.mrc"], 2)


def test_the_schedule_runs_a_feed_and_moves_its_time_on(folder, tick):
    put(folder, "a.mrc", titles(1))
    add_feed(".")
    tick()
    assert not staged()
    Feed.objects.update(next_run_at=timezone.now())
    tick()
    assert staged() == ["a.mrc"]
    assert Feed.objects.get().next_run_at > timezone.now() + timedelta(hours=23)


def test_the_digest_tells_each_reader_the_news_once(folder, tick, settings, mailoutbox):
    settings.DOVETAIL_EMAIL_URL, settings.DOVETAIL_SITE_URL = "smtp://unused", "https://d.example"
    put(folder, "one/a.mrc", titles(1, 2))
    put(folder, "one/b.mrc", titles(3, 4, 5))
    put(folder, "two/c.mrc", b"no records")
    run(add_feed("one", recipients="ida@example.org", self_approve=True, most_added=2))
    run(add_feed("two", name="Silent & Co", recipients="ida@example.org, bo@example.org"))
    Feed.objects.update(created_at=timezone.now() - timedelta(days=50))
    for _day in range(2):
        Digest.objects.update(next_at=timezone.now())
        tick()
    bo, ida, _bo, again = mailoutbox
    assert "Came:\n  a.mrc: New records, 2 records. Imported." in ida.body
    assert "Waits for you:\n  b.mrc: Not imported yet. It would add 3" in ida.body
    assert "https://d.example/imports/batch/" in ida.body
    assert all(part in bo.body for part in ("Silent & Co", "Failed:\n  c.mrc", "for 50 days"))
    assert "a.mrc" not in bo.body + again.body


def test_an_address_that_django_refuses_is_a_named_failure(folder, tick, settings, monkeypatch):
    monkeypatch.setattr("smtplib.SMTP", Mock())
    settings.MAILERS = {"default": mail.mailer("smtp://unused")}
    settings.DOVETAIL_EMAIL_URL = "smtp://unused"
    settings.DEFAULT_FROM_EMAIL = "bücher@library.example"
    put(folder, "a.mrc", titles(1))
    run(add_feed(".", recipients="ida@example.org"))
    Digest.objects.update(next_at=timezone.now())
    tick()
    assert "could not be sent to ida@example.org" in digest.trouble()


def test_the_command_runs_and_lists(folder):
    def feeds(*arguments):
        call_command("feeds", *arguments, "--json", stdout=(out := io.StringIO()))
        return json.loads(out.getvalue())

    put(folder, "a.mrc", titles(1))
    add_feed(".")
    [result] = feeds("run", "salt press")
    assert (result["staged"], result["batches"]) == (1, [Batch.objects.get().pk])
    assert feeds("list")[0]["waiting_batches"] == result["batches"]
    add_feed(".", {"folders": "absent"}, name="Broken")
    with pytest.raises(CommandError, match=r"Broken: .* no folder"):
        feeds("run")
    with pytest.raises(CommandError, match="no feed 'x'"):
        feeds("run", "x")


def test_a_delete_file_that_comes_again_under_another_name_is_loaded(folder):
    feed = add_feed(".", self_approve=True)
    for name in ("new Jan.mrc", "delete Feb.mrc", "new Mar.mrc", "delete Apr.mrc"):
        put(folder, name, titles(1))
        run(feed)
    assert (len(staged()), CatalogRecord.objects.count()) == (4, 0)


def test_a_packed_copy_of_a_repeat_is_a_repeat(folder):
    for day, serial in enumerate((1, 1, 2), 1):
        put(folder, f"2026030{day}.mrc", titles(serial))
    run(feed := add_feed("."))
    put(folder, "20260302.mrc.zip", zipped(titles(1)))
    run(feed)
    assert states(feed)["20260302.mrc.zip"] == "repeat"
