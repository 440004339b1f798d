"""Behind an HTTPS proxy, set up as the manual says."""

import os
import subprocess
import sys

import pytest
from django.conf import settings as django_settings
from django.test import Client, RequestFactory

from config.serving.proxy import behind_proxies

PROXY = "127.0.0.1"


@pytest.fixture
def sign_in(settings, staff):
    """Signs in through the part of the web server that reads the proxy's headers."""
    settings.DOVETAIL_HTTPS_PROXY = PROXY
    settings.SECURE_SSL_REDIRECT = True

    def attempt(password, forwarded_for, peer=PROXY):
        client = Client(REMOTE_ADDR=peer)
        django = client.handler
        server = behind_proxies(lambda environ, _: django(environ))
        client.handler = lambda environ: server(environ, None)
        headers = {"X-Forwarded-For": forwarded_for, "X-Forwarded-Proto": "https"}
        form = {"username": "staff", "password": password}
        return client.post("/login/", form, headers=headers, secure=peer != PROXY).status_code

    return attempt


def test_a_lock_out_follows_the_browsers_address_and_not_the_proxys(sign_in):
    assert [sign_in("no", "192.0.2.1") for _ in range(5)] == [200] * 4 + [429]
    assert sign_in("pw", "192.0.2.1") == 429
    assert sign_in("pw", "192.0.2.2") == 302


def test_addresses_that_the_browser_adds_to_the_header_do_not_lift_it(sign_in):
    assert [sign_in("no", f"198.51.100.{n}, 192.0.2.1") for n in range(5)][-1] == 429


def test_the_header_is_believed_only_from_the_proxy(sign_in):
    assert [sign_in("no", f"198.51.100.{n}", peer="192.0.2.1") for n in range(5)][-1] == 429


def scheme_seen(peer, **headers):
    """What the site takes a request for, or the status with which it never gets there."""
    seen = []
    server = behind_proxies(lambda environ, _: seen.append(environ["wsgi.url_scheme"]))
    request = RequestFactory().get("/", REMOTE_ADDR=peer, **headers).environ
    for _again in range(2):
        server(dict(request), lambda status, _: seen.append(status))
    return seen[0]


@pytest.mark.parametrize(
    ("setting", "peer"),
    [
        ("localhost", "127.0.0.1"),
        ("localhost", "::1"),
        ("192.0.2.0/24", "192.0.2.77"),
        ("198.51.100.1, 2001:db8::/32", "2001:db8::5"),
    ],
)
def test_a_proxy_is_named_by_address_range_or_localhost(settings, caplog, setting, peer):
    settings.DOVETAIL_HTTPS_PROXY = setting
    assert scheme_seen(peer, HTTP_X_FORWARDED_PROTO="https") == "https"
    assert not caplog.messages
    assert scheme_seen("203.0.113.9", HTTP_X_FORWARDED_PROTO="https") == "403 Forbidden"
    [line] = caplog.messages
    assert "203.0.113.9" in line
    assert "DOVETAIL_HTTPS_PROXY" in line


@pytest.mark.parametrize(
    ("setting", "headers", "advice"),
    [(PROXY, {}, "X-Forwarded-Proto"), ("", {"HTTP_X_FORWARDED_PROTO": "https"}, "not trusted")],
)
def test_a_proxy_that_is_half_set_up_is_logged_once(settings, caplog, setting, headers, advice):
    settings.DOVETAIL_HTTPS_PROXY = setting
    assert scheme_seen(PROXY, **headers) == "http"
    [line] = caplog.messages
    assert advice in line


@pytest.mark.parametrize(("proxy", "is_clean"), [(PROXY, True), ("", False)])
def test_the_deployment_check_is_clean_with_a_proxy_and_not_without(tmp_path, proxy, is_clean):
    result = subprocess.run(
        [sys.executable, "-m", "django", "check", "--deploy", "--fail-level", "WARNING"],
        env=os.environ
        | {
            "DJANGO_SETTINGS_MODULE": "config.settings",
            "DOVETAIL_HOME": str(tmp_path),
            "DOVETAIL_HTTPS_PROXY": proxy,
            "DOVETAIL_ALLOWED_HOSTS": "dovetail.library.example",
        },
        cwd=django_settings.BASE_DIR,
        capture_output=True,
        text=True,
        check=False,
    )
    assert (result.returncode == 0) == is_clean, result.stderr
    assert ("security.W" in result.stderr) != is_clean


def test_only_the_checks_about_other_hosts_are_silenced(settings):
    assert settings.SILENCED_SYSTEM_CHECKS == ["security.W005", "security.W021"]
