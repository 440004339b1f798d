import gzip
import io
import socket
import time
import traceback

import pytest

from core.remote import addresses, errors
from core.remote.http import Client
from tests.remote import in_turn, self_signed

pytestmark = pytest.mark.usefixtures("waits")
FINE = (200, b"fine")


def get(url, **limits):
    return Client(**limits).request("GET", url, headers={"Authorization": "key"}, repeatable=True)


def post(url):
    return Client().request("POST", url, data=b"record", repeatable=False)


@pytest.mark.parametrize(
    ("url", "cause"),
    [
        ("http://library.example/oai/KEY", "plain HTTP"),
        ("http://localhost.example/KEY", "plain HTTP"),
        ("https://me:KEY@library.example/", "user name or password"),
        ("file:///KEY", "not a web address"),
        ("library.example/KEY", "not a web address"),
        ("https://library.example:KEY/", "not a web address"),
        ("https://[::1/KEY", "not a web address"),
        ("https://a.example\\.b.example/KEY", "not a web address"),
        ("https://library.example/\nKEY", "not a web address"),
    ],
)
def test_an_unfit_address_is_refused_without_being_quoted(url, cause):
    with pytest.raises(errors.BadAddress, match=cause) as refusal:
        addresses.check(url)
    assert "KEY" not in str(refusal.value)


def test_plain_http_is_allowed_on_loopback_or_when_asked_for():
    for url in ("http://localhost:81", "http://127.0.0.1/a", "http://[::1]/", "https://a.example"):
        assert addresses.check(url) is None
    assert addresses.check("http://library.example", insecure=True) is None


@pytest.mark.parametrize(
    ("url", "target", "follows"),
    [
        ("http://a.example/x", "https://a.example/x", True),
        ("https://a.example/x", "https://A.example:443/y", True),
        ("https://a.example/x", "http://a.example/x", False),
        ("http://a.example/x", "https://a.example:8443/x", False),
        ("http://a.example/x", "https://b.example/x", False),
    ],
)
def test_which_redirects_stay_with_the_server(url, target, follows):
    assert addresses.may_follow(url, target) is follows


def test_a_redirect_on_the_same_server_keeps_the_credentials(web):
    server = web(in_turn((302, b"", {"Location": "/there"}), FINE))
    assert get(server.url).body == b"fine"
    last = server.requests[-1]
    assert (last.path, last.headers["Authorization"]) == ("/there", "key")


def test_nothing_follows_a_redirect_to_another_server(web):
    other = web(in_turn(FINE))
    with pytest.raises(errors.Redirected, match=other.url) as refusal:
        get(web(in_turn((307, b"", {"Location": f"{other.url}/KEY"}))).url)
    assert not other.requests
    assert "KEY" not in str(refusal.value)


def test_a_write_or_a_circle_is_not_followed(web):
    server = web(in_turn((307, b"", {"Location": "/again"})))
    with pytest.raises(errors.Redirected):
        post(server.url)
    assert len(server.requests) == 1
    with pytest.raises(errors.Redirected, match="circle"):
        get(server.url)


def test_netrc_is_not_used(web, tmp_path, monkeypatch):
    (tmp_path / "netrc").write_text("machine 127.0.0.1 login me password mine")
    monkeypatch.setenv("NETRC", str(tmp_path / "netrc"))
    server = web(in_turn(FINE))
    post(server.url)
    assert "Authorization" not in server.requests[0].headers


def test_a_certificate_must_be_trusted_and_name_the_host(web, tmp_path, settings, waits):
    certificate = self_signed(tmp_path / "right.pem")
    server = web(in_turn(FINE), certificate)
    with pytest.raises(errors.Untrusted, match="DOVETAIL_CA_FILE"):
        get(server.url)
    assert not server.requests
    assert not waits

    settings.DOVETAIL_CA_FILE = certificate
    assert get(server.url).body == b"fine"

    settings.DOVETAIL_CA_FILE = self_signed(tmp_path / "wrong.pem", "127.0.0.2")
    with pytest.raises(errors.Untrusted, match="mismatch"):
        get(web(in_turn(FINE), settings.DOVETAIL_CA_FILE).url)

    settings.DOVETAIL_CA_FILE = str(tmp_path / "missing.pem")
    with pytest.raises(errors.Untrusted, match="readable file"):
        get(server.url)


@pytest.mark.parametrize("start", [b"HTTP/1.0 200 OK\r\nSlow: ", b"HTTP/1.0 200 OK\r\n\r\n"])
def test_an_endless_drip_of_headers_or_body_is_cut_off(web, start):
    def drip(request):
        request.wfile.write(start)
        while True:
            request.wfile.write(b"x")
            time.sleep(0.01)

    with pytest.raises(errors.TooSlow, match=r"0\.1 seconds.*DOVETAIL_REPLY_SECONDS"):
        get(web(drip).url, seconds=0.1)


def test_the_size_limit_counts_what_gzip_unpacks_to(web):
    server = web(in_turn((200, gzip.compress(bytes(2**21)), {"Content-Encoding": "gzip"})))
    assert len(get(server.url).body) == 2**21
    with pytest.raises(errors.TooLarge, match=r"1 MB.*DOVETAIL_REPLY_MEGABYTES"):
        get(server.url, most_bytes=2**20)


def test_retry_after_is_waited_out_even_for_a_write(web, waits):
    dated = {
        "Date": "Mon, 05 Jan 2026 10:00:00 GMT",
        "Retry-After": "Mon, 05 Jan 2026 10:00:30 GMT",
    }
    server = web(in_turn((429, b"", {"Retry-After": 7}), (503, b"", dated), (429,), FINE))
    assert post(server.url).body == b"fine"
    assert waits == [7, 30, 4]


@pytest.mark.parametrize(("seconds", "pauses"), [(1, 4), (86_400, 0)])
def test_waiting_has_an_end(web, waits, seconds, pauses):
    with pytest.raises(errors.Busy, match="503"):
        get(web(in_turn((503, b"", {"Retry-After": seconds}))).url)
    assert len(waits) == pauses


@pytest.mark.parametrize("loss", [None, (200, b"ha", {"Content-Length": 4}), (503,), (504,)])
def test_only_a_repeatable_request_is_repeated_when_its_reply_is_lost(web, loss):
    assert get(web(in_turn(loss, FINE)).url).body == b"fine"
    server = web(in_turn(loss, FINE))
    with pytest.raises(errors.ReplyLost):
        post(server.url)
    assert len(server.requests) == 1


def test_a_refused_connection_was_surely_not_sent_and_its_traceback_has_no_key():
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{closed.getsockname()[1]}/oai/KEY"
        with pytest.raises(errors.Unreachable, match="refused") as failure:
            post(url)
    assert "KEY" not in "".join(traceback.format_exception(failure.value))


def test_a_download_that_broke_off_starts_the_file_again(web):
    file = io.BytesIO()
    server = web(in_turn((200, bytes(100_000), {"Content-Length": 200_000}), FINE))
    assert Client().download(server.url, file).status == 200
    assert file.getvalue() == b"fine"
