"""Redis behind TLS, and options in its address."""

import subprocess

import pytest
import redis

from config.serving import health
from tests import services
from tests.installation import Installation
from tests.remote import self_signed
from tests.server import eventually

pytestmark = pytest.mark.services

SEND = "from core.jobs import runner; runner.send(7)"


@pytest.fixture
def server(request, tmp_path):
    certificate = self_signed(tmp_path / "redis.pem", getattr(request, "param", "127.0.0.1"))
    with services.running(services.SecureRedis, certificate) as running:
        yield running


def holds(server, key, db=0):
    options = {"ssl_ca_certs": server.certificate, "ssl_check_hostname": False}
    with redis.Redis.from_url(server.url, db=db, **options) as client:
        return bool(client.exists(key))


@pytest.mark.parametrize(
    ("server", "ca_file", "query", "believed"),
    [
        ("127.0.0.1", "", "", False),
        ("127.0.0.2", "{}", "", False),
        ("127.0.0.1", "{}", "", True),
        ("127.0.0.1", "", "&ssl_ca_certs={}&socket_timeout=30", True),
    ],
    ids=["unknown authority", "another host's", "DOVETAIL_CA_FILE", "ssl_ca_certs"],
    indirect=["server"],
)
def test_jobs_and_the_health_check_go_only_to_a_verified_server(
    server, ca_file, query, believed, db, settings, tmp_path, caplog
):
    settings.REDIS_URL = f"{server.url}?db=2{query.format(server.certificate)}"
    settings.DOVETAIL_CA_FILE = ca_file.format(server.certificate)
    assert health.check().broker == ("ok" if believed else "unreachable")
    assert ("CERTIFICATE_VERIFY_FAILED" in caplog.text) != believed

    env = {name: getattr(settings, name) for name in ("REDIS_URL", "DOVETAIL_CA_FILE")}
    sent = Installation(tmp_path / "home")("shell", "--command", SEND, env=env)
    assert ("CERTIFICATE_VERIFY_FAILED" in sent.stderr) != believed, sent.stderr
    assert holds(server, "celery", db=2) == believed


@pytest.mark.sqlite
def test_a_worker_takes_its_jobs_over_tls(server, dovetail):
    env = {"REDIS_URL": f"{server.url}?db=2", "DOVETAIL_CA_FILE": server.certificate}
    dovetail("shell", "--command", SEND, env=env)
    assert holds(server, "celery", db=2)
    with dovetail.start(
        "worker", "--supervised", env=env, stdin=subprocess.PIPE, start_new_session=True
    ):
        eventually(lambda: holds(server, health.HEARTBEAT_KEY, db=2))
        eventually(lambda: not holds(server, "celery", db=2))
