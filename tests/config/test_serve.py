import json
import os
import pty
import re
import select
import signal
import socket
import subprocess
from urllib.error import HTTPError
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

import pytest

from tests.installation import Installation
from tests.server import eventually, serving

fetch = build_opener(ProxyHandler({})).open


def processes():
    """(pid, parent, group) of every live process."""
    table = subprocess.check_output(["ps", "-A", "-o", "pid=,ppid=,pgid=,stat="], text=True)
    rows = [line.split() for line in table.splitlines()]
    return [tuple(map(int, row[:3])) for row in rows if not row[3].startswith("Z")]


def members(group):
    return [pid for pid, _, its_group in processes() if its_group == group]


def ready_worker(server):
    """The server's worker, once it has its pool of two."""
    for pid, parent, _ in processes():
        if parent == server.process.pid and len(members(pid)) == 3:
            return pid
    return None


def health(server):
    try:
        return json.load(fetch(f"{server.url}/healthz"))["status"]
    except HTTPError as error:  # until the worker has been heard
        return json.load(error)["status"]


def test_an_empty_site_serves_and_says_how_to_get_in(dovetail, tmp_path):
    elsewhere = tmp_path / "elsewhere"
    elsewhere.mkdir()
    with serving(dovetail, cwd=elsewhere) as server:
        eventually(lambda: health(server) == "ok")
        assert b"<svg" in fetch(f"{server.url}/static/dovetail/icon.svg").read()
        assert "dovetail createsuperuser" in server.log.read_text()
    assert list(elsewhere.iterdir()) == []


def test_the_demo_keeps_to_its_own_folder_and_its_printed_password_works(tmp_path):
    dovetail = Installation(tmp_path / "home")
    real = {"DATABASE_URL": f"sqlite:///{tmp_path}/real.sqlite3"}
    browser = build_opener(ProxyHandler({}), HTTPCookieProcessor())
    with serving(dovetail, "--demo", env=real) as server:
        printed = dict(re.findall(r"(User name|Password): +(\S+)", server.log.read_text()))
        page = browser.open(server.url).read().decode()
        form = {
            "username": printed["User name"],
            "password": printed["Password"],
            "csrfmiddlewaretoken": re.search(r'csrfmiddlewaretoken" value="(\w+)', page)[1],
        }
        response = browser.open(f"{server.url}/login/", urlencode(form).encode())
        assert response.url == f"{server.url}/"
    assert [path.name for path in dovetail.home.iterdir()] == ["demo"]
    assert not (tmp_path / "real.sqlite3").exists()


@pytest.mark.parametrize(
    ("stop", "status"), [(signal.SIGINT, 0), (signal.SIGTERM, 0), (signal.SIGKILL, -9)]
)
def test_no_worker_outlives_the_server(dovetail, stop, status):
    with serving(dovetail) as server:
        worker = eventually(lambda: ready_worker(server))
        server.process.send_signal(stop)
        assert server.process.wait(30) == status
        eventually(lambda: not members(worker))
        assert "Traceback" not in server.log.read_text()


def test_a_worker_that_dies_is_replaced(dovetail):
    with serving(dovetail) as server:
        first = eventually(lambda: ready_worker(server))
        os.kill(first, signal.SIGKILL)
        eventually(lambda: ready_worker(server) not in (None, first))
        assert members(first) == []


def test_a_port_in_use_is_one_line(dovetail):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = dovetail("serve", "--port", taken.getsockname()[1])
    assert result.returncode == 1
    assert re.fullmatch(r"dovetail: Port \d+ is in use\. .*--port\.\n", result.stderr)


def test_the_person_at_the_terminal_creates_the_first_administrator(dovetail):
    keyboard, terminal = pty.openpty()
    process = dovetail.start(
        "serve", "--port", 0, stdin=terminal, stdout=terminal, stderr=terminal,
        start_new_session=True,
    )  # fmt: skip

    def answer(prompt, reply):
        screen = ""
        while prompt not in screen:
            assert select.select([keyboard], [], [], 60)[0], screen
            screen += os.read(keyboard, 4096).decode()
        os.write(keyboard, f"{reply}\n".encode())
        return screen

    try:
        answer("User name: ", "head of cataloguing")
        assert "Enter a valid username" in answer("User name: ", "head")
        answer("Password: ", "short")
        assert "too short" in answer("Password: ", "salt-roads-1987")
        answer("Password again: ", "salt-roads-1987")
        answer("running at", "")
    finally:
        process.kill()
        process.wait()
        os.close(keyboard)
        os.close(terminal)

    dump = dovetail("dumpdata", "auth.user", "--natural-foreign").stdout
    [user] = [row["fields"] for row in json.loads(dump)]
    assert (user["username"], user["groups"]) == ("head", [["Administrators"]])
