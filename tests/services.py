"""PostgreSQL, Redis, PgBouncer and nginx servers of the tests' own, on free loopback ports."""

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


def unavailable(reason):
    """Skip for want of a program; in CI, where it must be installed, fail."""
    if os.environ.get("CI", "").lower() == "true":
        pytest.fail(reason, pytrace=False)
    pytest.skip(reason)


def find(name):
    # Debian keeps servers' programs off the path.
    debian = sorted(Path("/usr/lib/postgresql").glob(f"*/bin/{name}"))
    on_path = shutil.which(name) or shutil.which(name, path="/usr/sbin")
    return on_path or (debian[-1] if debian else None)


def _program(name):
    if found := find(name):
        return str(found)
    pytest.fail(f"There is no {name}. Install PostgreSQL's and Redis's servers.", pytrace=False)


def _free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def _unprivileged(*paths):
    """Options for a program that refuses to run as root, which is given these paths."""
    if os.geteuid() != 0:
        return {}
    for path in paths:
        shutil.chown(path, "postgres")
    return {"user": "postgres", "group": "postgres", "extra_groups": []}


class _Service:
    def __init__(self, folder):
        self.folder = folder
        self.password = secrets.token_hex(16)
        self.port = _free_port()

    def _answers(self):
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0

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
        (folder / "password").write_text(self.password)
        self._owner = _unprivileged(folder, folder / "password")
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
    def database(self, like="", encoding="UTF8"):
        """The address of a new database: empty, or a copy of the one at `like`."""
        name, template = f"dovetail_{secrets.token_hex(6)}", like.rpartition("/")[2] or "template0"
        other = "" if encoding == "UTF8" else f"ENCODING {encoding} LOCALE 'C'"
        self.execute(f"CREATE DATABASE {name} TEMPLATE {template} {other}")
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


class SecureRedis(Redis):
    """It speaks only TLS."""

    def __init__(self, folder, certificate):
        super().__init__(folder)
        self.certificate = certificate

    @property
    def url(self):
        return f"rediss://:{self.password}@127.0.0.1:{self.port}"

    def start(self):
        command = [_program("redis-server"), "--bind", "127.0.0.1", "--port", "0", "--save", ""]
        command += ["--tls-port", str(self.port), "--tls-auth-clients", "no"]
        command += ["--tls-cert-file", self.certificate, "--tls-key-file", self.certificate]
        self._launch([*command, "--requirepass", self.password])

    _answers = _Service._answers


class PgBouncer(_Service):
    """Given only where to listen, where the cluster is, and who may come in."""

    STOP = signal.SIGKILL

    def __init__(self, folder, postgres):
        super().__init__(folder)
        self.postgres = postgres

    def start(self):
        program = find("pgbouncer") or unavailable("PgBouncer is not installed")
        users, settings = self.folder / "users.txt", self.folder / "pgbouncer.ini"
        users.write_text(f'"dovetail" "{self.postgres.password}"\n')
        settings.write_text(
            f"[databases]\n* = host=127.0.0.1 port={self.postgres.port}\n"
            f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {self.port}\n"
            f"unix_socket_dir =\nauth_file = {users}\n"
        )
        self._launch([program, settings], **_unprivileged(self.folder, users, settings))

    def leading_to(self, url):
        return url.replace(f":{self.postgres.port}/", f":{self.port}/")


class Nginx(_Service):
    """`servers` gives its server blocks, for a secure port and a plain one."""

    STOP = signal.SIGTERM

    def __init__(self, folder, servers):
        super().__init__(folder)
        self.plain_port = eventually(lambda: (port := _free_port()) != self.port and port)
        self.servers = servers(self.port, self.plain_port)

    def start(self):
        program = find("nginx") or unavailable("nginx is not installed")
        kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        paths = "".join(f"{kind}_temp_path {kind};" for kind in kinds)
        (self.folder / "nginx.conf").write_text(
            "daemon off; master_process off; pid nginx.pid; events {}\n"
            f"http {{ access_log off; {paths}\n{self.servers} }}"
        )
        self._launch([program, "-p", self.folder, "-c", "nginx.conf", "-e", "stderr"])


@contextmanager
def running(kind, *arguments):
    # Not under pytest's own folder, which the postgres user may not enter.
    with tempfile.TemporaryDirectory(prefix="dovetail-service-") as folder:
        service = kind(Path(folder), *arguments)
        service.start()
        try:
            yield service
        finally:
            service.stop()
