import pytest
from django.db.models import ProtectedError
from django.template import Context, Template

from feeds.models import Feed
from tests.api.conftest import client_of, failure
from tests.feeds.servers import PASSWORD, USER, sftp_server
from tests.feeds.vendors import add_feed, put, states, titles

pytestmark = pytest.mark.usefixtures("db", "waits")
JSON = "application/json"
FORM = {"name": "Salt", "collection": "Salt e-books", "new_files": "*.mrc", "every_hours": 24}
FORM |= dict.fromkeys((*Feed.LIMITS, "quiet_days"), 10)


def test_a_librarian_and_an_administrator_set_up_a_feed(
    librarian_client, administrator_client, tmp_path, django_capture_on_commit_callbacks
):
    put(tmp_path, "a.mrc", titles(1))
    put(tmp_path, "notes.doc", b"Notes")
    page = librarian_client.post("/feeds/feed/add/", FORM, follow=True)
    assert "no address yet" in page.text
    url = (feed := Feed.objects.get()).get_absolute_url()
    with sftp_server(tmp_path) as server:
        source = {"address": server.address, "username": USER, "secret": PASSWORD}
        assert librarian_client.post(f"{url}source/", source).status_code == 403
        page = administrator_client.post(f"{url}source/", source, follow=True)
        assert server.fingerprint in page.text
        key = {"fingerprint": server.fingerprint}
        page = administrator_client.post(f"{url}host-key/", key, follow=True)
        assert "Files found: 2. Matching a pattern: 1." in page.text
        librarian_client.post(f"{url}settings/", FORM | {"every_hours": 0, "address": "elsewhere"})
        with django_capture_on_commit_callbacks(execute=True):
            librarian_client.post(f"{url}run/")
    assert states(feed) == {"a.mrc": "staged", "notes.doc": "unmatched"}
    page = librarian_client.get(url).text
    assert all(each in page for each in ("Not imported yet", "no pattern", "No run is scheduled"))
    assert PASSWORD not in administrator_client.get(f"{url}source/").text
    assert PASSWORD not in str(Feed.objects.values().get())


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"new_files": ""}, "at least one kind"),
        ({"send_on": True}, "only what it has imported"),
        ({"recipients": "ida"}, "not an email address"),
        ({"name": "SALT PRESS"}, "Another feed"),
        ({"collection": "a\tb\x07"}, "printable"),
    ],
)
def test_bad_settings_are_explained(librarian, librarian_client, change, message):
    add_feed("https://vendor.invalid/a.mrc")
    assert message in librarian_client.post("/feeds/feed/add/", FORM | change).text
    assert message in failure(client_of(librarian).post("/api/v1/feeds", FORM | change, JSON), 422)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"address": "sftp://other.invalid/out"}, "Enter the secret again"),
        ({"username": "other"}, "Enter the secret again"),
        ({"address": "sftp://me:pw@vendor.invalid"}, "without them"),
        ({"address": "ftp://vendor.invalid"}, "plain FTP"),
        ({"address": "http://vendor.invalid/a.mrc"}, "plain HTTP"),
        ({"address": "gopher://vendor.invalid"}, "Write the address"),
        ({"address": "sftp://vendor.invalid:port"}, "Write the address"),
        ({"address": "../elsewhere"}, "outside DOVETAIL_FEED_ROOT"),
        ({"folders": "new, ../other"}, "below the address"),
    ],
)
def test_bad_sources_are_refused(administrator, settings, tmp_path, change, message):
    settings.DOVETAIL_FEED_ROOT = str(tmp_path)
    source = {"address": "sftp://vendor.invalid/out", "username": USER}
    feed = add_feed(source["address"], {"username": USER, "secret": PASSWORD})
    api, url = client_of(administrator), f"/api/v1/feeds/{feed.pk}/source"
    assert message in failure(api.put(url, source | change, JSON), 422)
    assert api.put(url, source, JSON).status_code == 200
    assert Feed.objects.get().secret == PASSWORD


def test_the_api_sets_up_runs_and_deletes_a_feed(
    administrator, settings, tmp_path, django_capture_on_commit_callbacks
):
    settings.DOVETAIL_FEED_ROOT, api = str(tmp_path), client_of(administrator)
    put(tmp_path, "a.mrc", b"no records")
    made = api.post("/api/v1/feeds", FORM, JSON).json()
    url = f"/api/v1/feeds/{made['id']}"
    assert "no address" in failure(api.post(f"{url}/run"), 409)
    assert api.put(url, made["settings"], JSON).json() == made
    api.put(f"{url}/source", {"address": "."}, JSON)
    assert api.post(f"{url}/test").json()["ok"]
    with django_capture_on_commit_callbacks(execute=True):
        assert api.post(f"{url}/run")["Location"] == url
        assert "is running" in failure(api.post(f"{url}/run"), 409)
    assert api.get("/api/v1/feeds").json()["items"][0]["failed_files"] == 1
    [file] = api.get(f"{url}/files").json()["items"]
    assert api.post(f"{url}/files/{file['id']}/skip").json()["state"] == "skipped"
    assert api.post(f"{url}/files/{file['id']}/retry").json()["state"] == "queued"
    assert api.delete(url).status_code == 204


def test_a_collection_lists_its_feeds_and_outlives_none():
    feed = add_feed("https://vendor.invalid/a.mrc")
    tag = Template("{% load feeds %}{% collection_feeds collection %}")
    assert feed.get_absolute_url() in tag.render(Context({"collection": feed.collection}))
    with pytest.raises(ProtectedError):
        feed.collection.delete()
