"""The Connection page and its API."""

import logging

import pytest
from django.contrib.admin.models import LogEntry

from catalog.models import RecordVersion
from ils.connection import connecting, syncing
from ils.models import Connection
from imports.models import Job
from tests.api.conftest import client_of, failure
from tests.ils.oai_feeds import error, listed, live, sync, titles
from tests.remote import in_turn

PAGE, API, JSON = "/ils/connection/", "/api/v1/connection", "application/json"
SECRET = "5e3c-very-secret"


@pytest.fixture
def api(administrator):
    return client_of(administrator)


@pytest.fixture
def koha(web):
    url = web(in_turn((403, b'{"error": "unauthorized_client"}'))).url
    return {"kind": "koha", "url": url, "client_id": "id", "secret": SECRET, "sync_minutes": 60}


@pytest.fixture
def working(django_capture_on_commit_callbacks):
    return lambda: django_capture_on_commit_callbacks(execute=True)


def stored():
    return str([list(each.objects.values()) for each in (Connection, Job, LogEntry, RecordVersion)])


def test_the_secret_is_stored_encrypted_and_never_shown(administrator_client, api, koha, caplog):
    caplog.set_level(logging.DEBUG)
    refused = administrator_client.post(PAGE, koha | {"client_id": ""})
    saved = administrator_client.post(PAGE, koha, follow=True)
    assert "Give the client ID" in refused.text
    assert "Problem" in saved.text
    assert Connection.current().secret == SECRET
    assert sync().state == "failed"
    invalid = api.put(API, koha | {"secret": SECRET * 200}, JSON)
    seen = [refused, saved, invalid, api.get(API), api.post(f"{API}/test"), api.get(f"{API}/jobs")]
    assert SECRET not in "".join(each.text for each in seen) + stored() + caplog.text


def test_a_key_in_the_address_is_a_secret_too(administrator_client, api, feed, caplog):
    feed.serve(listed(live(1), token="next"), error("badArgument", f"Wrong key {feed.key}", 400))
    assert "Wrong key …" in sync().error
    seen = [administrator_client.post(f"{PAGE}test/", follow=True), api.get(API)]
    assert feed.key not in "".join(each.text for each in seen) + stored() + caplog.text

    shown = {"kind": "oai", "url": api.get(API).json()["url"]}
    assert api.put(API, shown, JSON).status_code == 200
    assert Connection.current().url == feed.url
    elsewhere = shown | {"url": shown["url"].replace("127.0.0.1", "localhost")}
    assert "whole address again" in failure(api.put(API, elsewhere, JSON), 422)


def test_the_secret_is_kept_only_while_the_address_is(api, koha):
    api.put(API, koha, JSON)
    kept = koha | {"secret": "", "url": koha["url"] + "/api/v1/", "sync_minutes": 0}
    assert api.put(API, kept, JSON).status_code == 200
    assert (Connection.current().secret, Connection.current().next_sync_at) == (SECRET, None)
    moved = kept | {"url": koha["url"] + "/other"}
    assert "Enter the secret again" in failure(api.put(API, moved, JSON), 422)


def test_plain_http_is_refused_before_anything_is_stored(api, koha):
    plain = koha | {"url": "http://library.example"}
    assert "plain HTTP" in failure(api.put(API, plain, JSON), 422)
    assert Connection.current() is None


def test_after_a_restore_elsewhere_the_page_opens_and_says_what_to_do(
    administrator_client, administrator, feed, settings
):
    settings.SECRET_KEY = "another installation"
    administrator_client.force_login(administrator, "django.contrib.auth.backends.ModelBackend")
    assert "enter the secret again" in sync().error
    assert "enter the secret again" in administrator_client.post(f"{PAGE}test/", follow=True).text
    connecting.connect(connecting.Details("oai", feed.url))
    assert sync().state == "done"


def test_a_librarian_syncs_and_confirms_removals(librarian_client, catalog, feed, working):
    feed.serve(listed(live(1), live(2)))
    with working():
        assert librarian_client.post(f"{PAGE}sync/", {"next": "//elsewhere.example"}).url == "/"
    feed.serve(listed(live(1)))
    with working():
        librarian_client.post(f"{PAGE}sync/complete/")
    assert "Remove 1 record" in librarian_client.get(f"{PAGE}sync/complete/").text
    with working():
        librarian_client.post(f"{PAGE}sync/complete/", {"allowed": 1})
    assert titles(catalog) == ["Book 1"]


def test_the_page_shows_progress_stops_confirms_and_disconnects(administrator_client, feed):
    syncing.start("ida")
    assert "Waiting for a worker" in administrator_client.get(PAGE).text
    stopped = administrator_client.post(f"{PAGE}sync/", {"stop": 1, "next": PAGE}, follow=True)
    assert "Somebody stopped it" in stopped.text
    assert administrator_client.get(f"{PAGE}sync/progress/")["HX-Refresh"]
    administrator_client.post(f"{PAGE}feed/", {"complete": ""})
    assert Connection.current().confirmed_by == "administrator"
    assert "forgotten" in administrator_client.get(f"{PAGE}disconnect/").text
    administrator_client.post(f"{PAGE}disconnect/")
    assert Connection.current() is None


def test_a_sync_is_started_stopped_and_resumed_through_the_api(librarian, staff, feed, working):
    api = client_of(librarian)
    feed.serve(listed(live(1)))
    job = api.post(f"{API}/sync")["Location"]
    assert "under way" in failure(api.post(f"{API}/sync"), 409)
    assert "ils.sync_system" in failure(client_of(staff).post(f"{job}/stop"), 403)
    assert api.post(f"{job}/stop").json()["state"] == "cancelled"
    with working():
        assert api.post(f"{job}/resume").status_code == 202
    standing = api.get(f"{API}/status").json()
    assert standing["last"] == api.get(job).json() == api.get(f"{API}/jobs").json()["items"][0]
    assert (standing["last"]["result"]["added"], standing["running"]) == (1, None)


def test_the_feed_is_confirmed_and_the_connection_ended_through_the_api(api, feed):
    assert api.put(f"{API}/feed", {"complete": True}, JSON).json()["confirmed_by"]
    assert api.delete(API).status_code == 204
    assert "No library system is connected" in failure(api.get(API), 409)
