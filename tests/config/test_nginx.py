"""The manual's own nginx example and settings, in front of a real site."""

import re
from functools import partial

import pytest
import requests
from django.conf import settings

from tests import services
from tests.builders import book, isbn
from tests.fixtures import as_file
from tests.remote import self_signed
from tests.server import eventually, serving

pytestmark = pytest.mark.services

MANUAL = (settings.BASE_DIR / "docs" / "operations.md").read_text()
NAME = "dovetail.library.example"
ADD_USER = (
    "from django.contrib.auth.models import User; User.objects.create_superuser('ann', '', 'pw')"
)


def example(site, certificate, secure_port, plain_port):
    """With only its addresses and the certificate's paths changed."""
    [text] = re.findall(r"```nginx\n(.*?)```", MANUAL, re.DOTALL)
    for old, new in {
        "listen 443 ": f"listen 127.0.0.1:{secure_port} ",
        "listen 80;": f"listen 127.0.0.1:{plain_port};",
        "http://127.0.0.1:8000": site,
        "/etc/ssl/certs/dovetail.pem": certificate,
        "/etc/ssl/private/dovetail.key": certificate,
    }.items():
        assert text.count(old) == 1, old
        text = text.replace(old, new)
    assert text.count("listen ") == text.count("listen 127.0.0.1:")
    return text


def test_a_librarian_signs_in_and_uploads_through_nginx(dovetail, tmp_path):
    env = dict(
        re.findall(r"^(DOVETAIL_(?:ALLOWED_HOSTS|HTTPS_PROXY))=(\S+)$", MANUAL, re.MULTILINE)
    )
    certificate = self_signed(tmp_path / "site.pem")
    dovetail("shell", "--command", ADD_USER)
    summaries = [f"520 $a{'High water. ' * 700}"] * 5
    file = as_file(*(book(*summaries, isbn=isbn(n)) for n in range(1, 31))).read()
    assert len(file) > 1 << 20, "nginx's default limit"

    with (
        serving(dovetail, env=env) as site,
        services.running(services.Nginx, partial(example, site.url, certificate)) as nginx,
        requests.Session() as browser,
    ):
        browser.trust_env, browser.verify = False, certificate
        browser.headers.update({"Host": NAME, "Origin": f"https://{NAME}"})

        def ask(path, origin=f"https://127.0.0.1:{nginx.port}", **form):
            method = "POST" if form else "GET"
            return browser.request(method, origin + path, allow_redirects=False, timeout=60, **form)

        def submit(path, data, **more):
            token = re.search(r'csrfmiddlewaretoken" value="(\w+)', ask(path).text)[1]
            return ask(path, data=data | {"csrfmiddlewaretoken": token}, **more)

        for plain in (f"http://127.0.0.1:{nginx.plain_port}", site.url):
            assert ask("/login/?a=1", plain).headers["Location"] == f"https://{NAME}/login/?a=1"
        sign_in = ask("/").headers["Location"]
        assert sign_in == "/login/?next=/"
        signed_in = submit(sign_in, {"username": "ann", "password": "pw"})
        assert signed_in.headers["Location"] == "/"
        assert {cookie.name for cookie in browser.cookies if cookie.secure} >= {"sessionid"}
        assert "max-age" in ask("/").headers["Strict-Transport-Security"]
        assert "<svg" in ask("/static/dovetail/icon.svg").text

        uploaded = submit("/imports/batch/upload/", {}, files={"file": ("vendor.mrc", file)})
        assert uploaded.status_code == 302, uploaded.text
        assert "vendor.mrc" in ask(uploaded.headers["Location"]).text
        batch = "SELECT state, total FROM imports_batch"
        eventually(lambda: dovetail.sql(batch) == [("staged", 30)])
        assert ask("/healthz").json()["database"] == "ok"
    assert "not trusted" not in site.log.read_text()
