import socket
from contextlib import contextmanager

import asyncssh
import pytest

from feeds.fetching import sources
from feeds.transports.interface import RemoteFile, is_plain
from feeds.transports.sftp import Sftp
from imports.intake import uploads
from imports.models import Batch
from imports.refusal import Refusal
from tests.feeds.servers import PASSWORD, USER, ftp_server, sftp_server
from tests.feeds.vendors import add_feed, put, run, states, titles
from tests.remote import self_signed

pytestmark = pytest.mark.usefixtures("db", "waits")
LOGIN = {"username": USER, "secret": PASSWORD}


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "out" / "archive").mkdir(parents=True)
    return tmp_path / "out"


@contextmanager
def pinned(folder, client_key=None):
    login = LOGIN | ({"secret": client_key.export_private_key().decode()} if client_key else {})
    with sftp_server(folder, client_key) as server:
        feed = add_feed(server.address, login)
        assert server.fingerprint in run(feed)
        assert not server.passwords
        sources.confirm_host_key(feed, server.fingerprint)
        yield server, feed


@pytest.fixture(params=["sftp", "ftp", "ftp without MLSD", "ftps"])
def served(request, folder, tmp_path, settings):
    if request.param == "sftp":
        with pinned(folder) as both:
            yield both
        return
    certificate = self_signed(tmp_path / "ftp.pem") if request.param == "ftps" else ""
    settings.DOVETAIL_CA_FILE = certificate
    with ftp_server(folder, certificate, mlsd="without" not in request.param) as server:
        yield server, add_feed(server.address, LOGIN)


def test_a_file_is_fetched_once_and_left_as_it_is(served, folder):
    server, feed = served
    path = put(folder, "märz 1.mrc", data := titles(*range(1, 400)))
    put(folder, "invoice.pdf", b"%PDF")
    assert run(feed) == run(feed) == ""
    assert states(feed) == {"märz 1.mrc": "staged", "invoice.pdf": "unmatched"}
    assert uploads.reopen(Batch.objects.get()).read() == data == path.read_bytes()
    assert len(server.downloads) == 1


def test_a_dropped_connection_loses_nothing(served, folder):
    server, feed = served
    put(folder, "a.mrc", titles(1))
    server.drops = 2
    assert "broke off" in run(feed)
    assert not Batch.objects.exists()
    server.drops = 1
    assert run(feed) == ""
    assert Batch.objects.get().total == 1


def test_a_half_written_file_waits_and_so_do_later_ones(served, folder, monkeypatch):
    _server, feed = served
    whole = titles(1, 2, 3)
    put(folder, "20260101.mrc", whole[:100])
    put(folder, "20260102.mrc", titles(4))
    with monkeypatch.context() as patch:
        patch.setattr("core.remote.http.pause", lambda _: put(folder, "20260101.mrc", whole))
        assert run(feed) == ""
    assert states(feed) == {"20260101.mrc": "growing", "20260102.mrc": "queued"}
    assert run(feed) == ""
    assert [batch.total for batch in Batch.objects.order_by("pk")] == [3, 1]


def test_a_wrong_password_or_folder_is_named(served):
    server, feed = served
    sources.set_source(feed, sources.Source(address=server.address, folders="absent", **LOGIN))
    assert "no folder “absent”" in run(feed)
    sources.set_source(feed, sources.Source(address=server.address, username=USER, secret="old"))
    assert "refused the user name or secret" in run(feed)


def test_a_changed_host_key_gets_no_secret_until_it_is_confirmed(folder):
    put(folder, "a.mrc", titles(1))
    with pinned(folder) as (server, feed):
        server.use_key(key := asyncssh.generate_private_key("ecdsa-sha2-nistp256"))
        assert "has changed" in run(feed)
        assert not server.passwords
        with pytest.raises(Refusal):
            sources.confirm_host_key(feed, server.fingerprint)
        sources.confirm_host_key(feed, key.get_fingerprint())
        assert run(feed) == ""
    assert Batch.objects.count() == 1


def test_sftp_signs_in_with_a_private_key(folder):
    put(folder, "a.mrc", titles(1))
    with pinned(folder, asyncssh.generate_private_key("ssh-ed25519")) as (server, feed):
        assert run(feed) == ""
    assert (states(feed), server.passwords) == ({"a.mrc": "staged"}, [])


def test_ftps_sends_no_password_without_a_verified_certificate(folder, tmp_path):
    with ftp_server(folder, self_signed(tmp_path / "ftp.pem")) as server:
        assert "cannot be verified" in run(add_feed(server.address, LOGIN))
    with ftp_server(folder) as plain:
        feed = add_feed(plain.address.replace("ftp:", "ftps:"), LOGIN, name="Other")
        assert "does not offer TLS" in run(feed)
    assert server.passwords == plain.passwords == []


@pytest.mark.parametrize("scheme", ["sftp", "ftp"])
def test_a_silent_server_is_cut_off(scheme, settings):
    settings.DOVETAIL_FEED_SECONDS = 0.1
    with socket.create_server(("127.0.0.1", 0)) as silent:
        feed = add_feed(f"{scheme}://127.0.0.1:{silent.getsockname()[1]}", LOGIN)
        assert "DOVETAIL_FEED_SECONDS" in run(feed)


@pytest.mark.parametrize("name", ["../a.mrc", "/a.mrc", "b\\a.mrc", "a\r\nb.mrc", "a\0.mrc"])
def test_a_name_that_is_not_plain_is_never_asked_for(name, monkeypatch):
    assert not is_plain(name)
    monkeypatch.setattr(Sftp, "entries", lambda *_: iter([RemoteFile("", name, 9, None)]))
    monkeypatch.setattr(Sftp, "read", lambda *_: pytest.fail("It was asked for."))
    feed = add_feed("sftp://vendor.invalid", LOGIN)
    assert run(feed) == ""
    assert "not a plain file name" in feed.files.get().note


def test_a_link_does_not_lead_out_of_the_root(folder, tmp_path, settings):
    settings.DOVETAIL_FEED_ROOT = str(folder)
    (folder / "out.mrc").symlink_to(put(tmp_path, "private/a.mrc", titles(1)))
    (folder / "in.mrc").symlink_to(put(folder, "archive/b.mrc", titles(2)))
    (folder / "away").symlink_to(tmp_path / "private")
    feed = add_feed(".")
    assert run(feed) == ""
    assert states(feed) == {"out.mrc": "failed", "in.mrc": "staged", "away": "unmatched"}
    assert "outside" in run(add_feed(".", {"folders": "away"}, name="Other"))


@pytest.mark.parametrize("helpful", [True, False])
def test_an_https_address_is_loaded_whenever_its_content_changes(
    helpful, web, tmp_path, settings, monkeypatch
):
    def head(request):
        request.send_response_only(200)
        request.send_header("Content-Length", len(content))
        request.send_header("ETag", hash(content))
        request.end_headers()

    if helpful:
        monkeypatch.setattr("tests.remote.Request.do_HEAD", head, raising=False)
    settings.DOVETAIL_CA_FILE = self_signed(tmp_path / "web.pem")
    server = web(lambda request: (200, content), settings.DOVETAIL_CA_FILE)
    feed = add_feed(f"{server.url}/all.mrc?key=hush", LOGIN)
    for serial in (1, 1, 2, 1):
        content = titles(serial)
        assert run(feed) == ""
    assert Batch.objects.count() == 3
    assert not helpful or len(server.requests) == 3
    assert server.requests[0].query == {"key": "hush"}
    assert "hush" not in feed.address + feed.encrypted_url
