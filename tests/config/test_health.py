import json
import os
import socket
import sqlite3
import subprocess
import time
from contextlib import closing
from urllib.error import HTTPError
from urllib.request import urlopen

import pytest
from django.db import OperationalError, connection

from config.serving import health
from tests.installation import Installation
from tests.server import eventually, serving

pytestmark = pytest.mark.django_db

WELL = {"status": "ok", "database": "ok", "broker": "ok", "worker": "ok"}
NO_WORKER = WELL | {"status": "failing", "worker": "silent"}
NO_BROKER = WELL | {"status": "failing", "broker": "unreachable", "worker": "unknown"}


@pytest.fixture(autouse=True)
def own_queue(settings, tmp_path):
    settings.DOVETAIL_HOME, settings.REDIS_URL = tmp_path, ""


def ask(client):
    response = client.get("/healthz")
    assert response.status_code == (200 if response.json() == WELL else 503)
    return response.json()


def test_a_worker_counts_from_its_first_heartbeat_until_it_falls_silent(client, tmp_path):
    assert ask(client) == NO_WORKER
    health.beat()
    assert ask(client) == WELL
    then = time.time() - health.SILENT_AFTER - 1
    os.utime(tmp_path / "queue" / "heartbeat", (then, then))
    assert ask(client) == NO_WORKER


def test_a_database_that_is_down_is_named(client):
    def refuse(*args):
        raise OperationalError("password hunter2")

    health.beat()
    with connection.execute_wrapper(refuse):
        assert ask(client) == WELL | {"status": "failing", "database": "unreachable"}


def test_a_queue_folder_that_cannot_be_used_is_named(client, tmp_path):
    (tmp_path / "queue").write_text("in the way")
    assert ask(client) == NO_BROKER


def test_a_redis_that_never_answers_is_given_up_on(client, settings, caplog):
    with socket.create_server(("127.0.0.1", 0)) as mute:
        settings.REDIS_URL = f"redis://:hunter2@127.0.0.1:{mute.getsockname()[1]}/0"
        assert ask(client) == NO_BROKER
    assert "hunter2" not in caplog.text


@pytest.mark.services
def test_the_heartbeat_goes_through_redis_when_that_is_the_broker(client, settings, tmp_path):
    path = tmp_path / "r"
    settings.REDIS_URL = f"redis+socket://{path}?db=2"
    command = ["redis-server", "--port", "0", "--unixsocket", path, "--save", ""]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.DEVNULL) as redis:
        try:
            eventually(lambda: ask(client) == NO_WORKER, 10)
            health.beat()
            assert ask(client) == WELL
        finally:
            redis.kill()
    assert ask(client) == NO_BROKER


def test_a_real_worker_is_heard_while_a_writer_holds_the_database(tmp_path):
    dovetail = Installation(tmp_path / "home")
    heartbeat = dovetail.home / "queue" / "heartbeat"

    def answer():
        try:
            return json.load(urlopen(f"{server.url}/healthz"))
        except HTTPError as error:
            return json.load(error)

    with serving(dovetail, env={"DATABASE_URL": "", "REDIS_URL": ""}) as server:
        eventually(lambda: answer() == WELL)
        with closing(sqlite3.connect(dovetail.home / "dovetail.sqlite3")) as writer:
            writer.execute("BEGIN IMMEDIATE")
            heartbeat.unlink()
            eventually(lambda: answer() == WELL)
