import json

import pytest

from catalog.models import LibrarySystem
from ils.connection import connecting
from ils.models import Connection
from ils.refresh import exports
from tests.builders import book
from tests.fixtures import as_file, finish
from tests.ils.oai_feeds import (
    connect,
    deleted,
    error,
    item,
    listed,
    live,
    numbered,
    perl_server,
    sync,
    titles,
)

LEADER_ONLY = "<record><leader>00000nam a2200000   4500</leader></record>"


def test_an_independent_server_is_harvested_by_the_commands(dovetail, tmp_path):
    with perl_server(tmp_path, map(numbered, range(1, 121))) as url:
        connected = dovetail("connect", "oai", url)
        assert connected.returncode == 0, connected.stderr
        assert "--feed-is-complete" in connected.stderr
        assert json.loads(dovetail("sync", "--json").stdout)["added"] == 108
        again = json.loads(dovetail("sync", "--complete", "--json").stdout)
    assert (again["unchanged"], again["added"], again["removed"]) == (108, 0, 0)


def test_identifiers_that_are_not_the_numbers_delete_no_other_record(catalog, tmp_path):
    """TEST:10 is deleted, and the record numbered 10 is TEST:9."""
    with perl_server(tmp_path, map(numbered, range(2, 14))) as url:
        connect(url)
        assert [sync().state, sync().state, sync(complete=True).state] == ["done"] * 3
    assert titles(catalog) == sorted(f"Book {n}" for n in range(2, 14) if n != 11)


def test_a_deletion_removes_the_record_that_the_identifier_brought(catalog, feed):
    feed.serve(listed(live(1, numbered(2)), live(2, numbered(1))))
    sync()
    feed.serve(listed(deleted(1)))
    assert sync().result["removed"] == 1
    sync()
    assert titles(catalog) == ["Book 1"]


@pytest.mark.parametrize(("name", "left"), [(2, ["Book 2"]), (7, ["Book 1", "Book 2"])])
def test_a_deletion_never_seen_alive_counts_only_if_identifiers_are_numbers(
    catalog, feed, name, left
):
    feed.serve(listed(live(1), live(2)))
    sync()
    connecting.disconnect()
    connect(feed.url)
    feed.serve(listed(deleted(1), token="next"), listed(live(name, numbered(2))))
    sync()
    assert titles(catalog) == left


def test_a_record_published_under_a_new_identifier_outlives_the_old_one(catalog, feed):
    feed.serve(listed(live("old", numbered(1))))
    sync()
    feed.serve(listed(live("new", numbered(1)), token="next"), listed(deleted("old")))
    sync()
    assert titles(catalog) == ["Book 1"]


def test_a_record_without_a_number_goes_by_the_end_of_its_identifier(catalog, feed):
    for title in ("First", "Second"):
        feed.serve(listed(live("diku/8f2c-41", book(title=title))))
        sync()
        assert titles(catalog) == [title]
    feed.serve(listed(deleted("diku/8f2c-41")))
    sync()
    assert titles(catalog) == []


def test_an_identifier_is_not_borrowed_where_it_could_be_another_records_number(catalog, feed):
    feed.serve(listed(live(1, numbered(2)), live(2, book(title="Unnumbered"))))
    assert "no usable system number" in sync().result["problems"][0]
    assert titles(catalog) == ["Book 2"]


@pytest.mark.parametrize(
    ("granularity", "since"),
    [
        ("YYYY-MM-DDThh:mm:ssZ", "2026-01-05T09:00:00Z"),
        ("YYYY-MM-DD", "2026-01-04"),
        ("YYYY-MM-DDThh:mm:ss", "2026-01-04"),
    ],
)
def test_the_next_sync_starts_before_the_first_pages_date(feed, granularity, since):
    feed.granularity = granularity
    feed.serve(listed(token="a b&c".replace("&", "&amp;")), listed(live(1), date="2026-02-01"))
    assert sync().result["added"] == 1
    assert feed.asked == [{"metadataPrefix": "marc21"}, {"resumptionToken": "a b&c"}]
    feed.serve(error("noRecordsMatch", status=404))
    assert sync().state == "done"
    assert feed.asked == [{"metadataPrefix": "marc21", "from": since}]


def test_a_server_that_refuses_seconds_or_marc21_is_asked_for_days_and_marcxml(feed):
    sync()
    feed.serve(*[error("badArgument")] * 2, error("cannotDisseminateFormat", status=422), listed())
    assert sync().state == "done"
    assert feed.asked[-1] == {"metadataPrefix": "marcxml", "from": "2026-01-05"}


def test_an_expired_token_starts_the_list_again_and_retry_after_is_obeyed(catalog, feed, waits):
    first, busy = listed(live(1), token="next"), (503, b"", {"Retry-After": 9})
    feed.serve(first, error("badResumptionToken", status=400), first, busy, listed(live(2)))
    assert sync().state == "done"
    assert (titles(catalog), waits) == (["Book 1", "Book 2"], [9])


@pytest.mark.parametrize(
    ("second", "cause"),
    [
        ((200, listed(live(2), live(3))[1][:-60]), "cut short"),
        ((200, b""), "cut short"),
        ((200, b"<!DOCTYPE html><html>Sign in</html>"), "a web page"),
        ((200, b"<OAI-PMH/>"), "without a list"),
        ((200, b'<!DOCTYPE a [<!ENTITY b "c">]><OAI-PMH><ListRecords/></OAI-PMH>'), "another kind"),
        ((403, b"No"), "HTTP 403"),
        ((500, listed()[1]), "HTTP 500"),
        (listed(live(1), token="next"), "circle"),
    ],
)
def test_a_list_that_does_not_reach_its_end_removes_nothing_and_keeps_the_position(
    catalog, feed, second, cause
):
    feed.serve(listed(live(1), live(2), date="2025-01-01T00:00:00Z"))
    sync()
    position = Connection.current().position
    feed.serve(listed(live(1), token="next"), second)
    job = sync(complete=True, allowed=10)
    assert (job.state, cause in job.error) == ("failed", True), job.error
    assert Connection.current().position == position
    assert titles(catalog) == ["Book 1", "Book 2"]


def test_tokens_that_always_expire_end_in_an_error(feed):
    feed.serve(*[listed(live(1), token="next"), error("badResumptionToken")] * 5)
    assert "keeps losing its place" in sync().error
    assert len(feed.asked) == 6


@pytest.mark.parametrize(
    "damaged",
    [
        item(2, ""),
        item(2, LEADER_ONLY),
        item(2, "<dc>Not MARC</dc>"),
        live(2, book("999 $c2", title=None)),
        live(2).replace("Book", "Bo\x1bok"),
        live(2).replace("Book", "Bo&#x1B;ok"),
    ],
)
def test_a_damaged_record_replaces_nothing_and_is_listed_until_it_is_read(catalog, feed, damaged):
    feed.serve(listed(live(2)))
    sync()
    feed.serve(listed(live(1), damaged, live(3)))
    assert sync().result["invalid"] == 1
    assert titles(catalog) == ["Book 1", "Book 2", "Book 3"]
    feed.serve(listed())
    sync()
    [problem] = Connection.current().problems
    assert "oai:test:2" in problem
    feed.serve(listed(live(1), live(2), live(3)))
    sync(complete=True)
    assert Connection.current().problems == []


def test_a_harvest_is_a_public_view_until_the_feed_is_confirmed(feed):
    feed.serve(listed(live(1)))
    sync()
    assert LibrarySystem.current().public_view
    connecting.confirm_feed("ida")
    sync()
    assert not LibrarySystem.current().public_view
    connect(feed.url, oai_set="other")
    sync()
    assert LibrarySystem.current().public_view


def test_a_complete_export_ends_the_public_view(feed):
    feed.serve(listed(live(1)))
    sync()
    connecting.disconnect()
    for complete in (False, True):
        finish(exports.receive(as_file(numbered(1)), "export.mrc", complete=complete))
        assert LibrarySystem.current().public_view is not complete


@pytest.mark.parametrize(
    ("answer", "finding"),
    [
        (error("noRecordsMatch"), "empty"),
        (error("cannotDisseminateFormat"), "Give the prefix"),
        (listed(item(1, "<dc/>")), "gives MARCXML"),
    ],
)
def test_the_test_names_what_is_wrong(feed, answer, finding):
    feed.serve(answer)
    [fault] = [each.sentence for each in connecting.test() if not each.ok]
    assert finding in fault
