"""A PostgreSQL cluster and Redis servers that belong to the tests, on free loopback ports."""

import os
import secrets
import shutil
import signal
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import psycopg
import pytest
import redis

from tests.server import eventually


def find(name):
    # Debian keeps PostgreSQL's server programs off the path.
    debian = sorted(Path("/usr/lib/postgresql").glob(f"*/bin/{name}"))
    return shutil.which(name) or (debian[-1] if debian else None)


def _program(name):
    if found := find(name):
        return str(found)
    pytest.fail(f"There is no {name}. Install PostgreSQL's and Redis's servers.", pytrace=False)


class _Service:
    def __init__(self, folder):
        self.folder = folder
        self.password = secrets.token_hex(16)
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]

    def _launch(self, command, **options):
        log = self.folder / "service.log"
        with log.open("a") as output:
            self.process = subprocess.Popen(
                command, cwd=self.folder, stdout=output, stderr=output, **options
            )

        def ready():
            assert self.process.poll() is None, log.read_text()
            return self._answers()

        eventually(ready)

    def stop(self):
        self.process.send_signal(self.STOP)
        self.process.wait()


class Postgres(_Service):
    STOP = signal.SIGINT  # "fast" shutdown, which drops the connections

    def __init__(self, folder, *, fsync=False):
        super().__init__(folder)
        self._fsync = "on" if fsync else "off"
        self._owner = {}
        (folder / "password").write_text(self.password)
        if os.geteuid() == 0:  # PostgreSQL refuses to run as root
            self._owner = {"user": "postgres", "group": "postgres", "extra_groups": []}
            for path in (folder, folder / "password"):
                shutil.chown(path, "postgres")
        command = [_program("initdb"), "data", "--username=dovetail", "--pwfile=password"]
        command += ["--auth=scram-sha-256", "--encoding=UTF8", "--locale=C.UTF-8", "--no-sync"]
        subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL, **self._owner)

    def start(self):
        command = [_program("postgres"), "-D", "data", "-h", "127.0.0.1", "-p", str(self.port)]
        self._launch([*command, "-k", "", "-c", f"fsync={self._fsync}"], **self._owner)

    def url(self, name):
        return f"postgres://dovetail:{self.password}@127.0.0.1:{self.port}/{name}"

    def execute(self, statement):
        with psycopg.connect(self.url("postgres"), autocommit=True) as connection:
            connection.execute(statement)

    @contextmanager
    def database(self, like=""):
        """The address of a new database: empty, or a copy of the one at `like`."""
        name = f"dovetail_{secrets.token_hex(6)}"
        self.execute(f"CREATE DATABASE {name} TEMPLATE {like.rpartition('/')[2] or 'template0'}")
        try:
            yield self.url(name)
        finally:
            self.execute(f"DROP DATABASE {name} WITH (FORCE)")

    def _answers(self):
        try:
            self.execute("SELECT 1")
        except psycopg.OperationalError:
            return False
        return True


class Redis(_Service):
    """It saves nothing, so it always starts empty."""

    STOP = signal.SIGKILL

    @property
    def url(self):
        return f"redis://:{self.password}@127.0.0.1:{self.port}/0"

    def start(self):
        command = [_program("redis-server"), "--bind", "127.0.0.1", "--port", str(self.port)]
        self._launch([*command, "--save", "", "--requirepass", self.password])

    def _answers(self):
        try:
            with redis.Redis.from_url(self.url) as client:
                return client.ping()
        except redis.ConnectionError:
            return False


@contextmanager
def running(kind):
    # Not under pytest's own folder, which the postgres user may not enter.
    with tempfile.TemporaryDirectory(prefix="dovetail-service-") as folder:
        service = kind(Path(folder))
        service.start()
        try:
            yield service
        finally:
            service.stop()
