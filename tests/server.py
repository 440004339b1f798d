"""A real `dovetail serve`, with its worker, on a free loopback port."""

import re
import subprocess
import time
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Server:
    process: subprocess.Popen
    url: str  # with no slash at the end
    log: Path


def eventually(condition, seconds=60):
    """The condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"Still not true after {seconds} seconds"
        time.sleep(0.05)
    return value


@contextmanager
def serving(dovetail, *args, **options):
    log = dovetail.home.with_name("serve.log")
    with log.open("w") as output:
        process = dovetail.start(
            "serve", "--port", 0, *args, stdout=output, stderr=subprocess.STDOUT, **options
        )

    def address():
        assert process.poll() is None, log.read_text()
        return re.search(r"running at (\S+)/\n.*Ctrl-C", log.read_text(), re.DOTALL)

    try:
        yield Server(process, eventually(address)[1], log)
    finally:
        process.kill()  # the worker follows
        process.wait()
        print(log.read_text())  # noqa: T201 - pytest shows it when the test fails
