"""Each case has an interpreter of its own, free of the test run's threads and transaction."""

import os

import pytest

from tests.installation import Installation

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")

PRELUDE = """
import os, threading
from django.db import connection, transaction
from core import processes
from core.processes import SecondProcess
processes.can_fork = lambda: True
def forks():
    with SecondProcess() as process:
        process.submit(os.getpid)
        try:
            return process.result() != os.getpid()
        except processes.NoAnswer:
            return False
"""


@pytest.fixture
def printed(tmp_path):
    def run(script):
        dovetail = Installation(tmp_path / "home")
        result = dovetail("shell", "-v", "0", "-c", PRELUDE + script, env={"DATABASE_URL": ""})
        assert result.returncode == 0, result.stderr
        return result.stdout.split()

    return run


def test_nothing_is_forked_in_a_transaction_or_beside_a_thread(printed):
    script = """
print(forks())
with transaction.atomic():
    print(forks())
threading.Thread(target=threading.Event().wait, daemon=True).start()
print(forks())
"""
    assert printed(script) == ["True", "False", "False"]


def test_no_connection_is_open_at_the_fork(printed):
    script = """
connection.ensure_connection()
os.register_at_fork(before=lambda: print(connection.connection))
forks()
"""
    assert printed(script)[0] == "None"


def test_a_process_of_celerys_pool_may_have_one(printed):
    script = """
import billiard
pooled = billiard.Process(target=lambda: print(forks(), flush=True), daemon=True)
pooled.start()
pooled.join()
"""
    assert printed(script) == ["True"]


def test_a_second_process_yields_to_its_parent(printed):
    script = """
with SecondProcess() as process:
    process.submit(os.nice, 0)
    print(process.result(), os.nice(0))
"""
    theirs, ours = map(int, printed(script))
    assert theirs == min(ours + 10, 19)
