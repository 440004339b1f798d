"""A restore and a running Dovetail keep out of each other's way."""

import os
import signal
import subprocess
from contextlib import contextmanager
from dataclasses import replace

import pytest
from django.conf import settings

from tests.config.test_cli import assert_one_line
from tests.faults.library import members
from tests.faults.test_services import DROP_CONNECTIONS
from tests.released.observing import succeed
from tests.server import eventually, serving

# A restore that waits, with its transaction open, until its standard input closes.
SLOW_RESTORE = """
import sys
from config import cli, sequences

def wait(used, skip=sequences.skip):
    print("restoring", flush=True)
    sys.stdin.read()
    skip(used)

sequences.skip = wait
cli.main()
"""
PIPES = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}


@pytest.fixture
def elsewhere(dovetail, tmp_path):
    """On PostgreSQL, it shares only the database, as another computer does."""
    return replace(dovetail, home=tmp_path / "elsewhere") if dovetail.database_url else dovetail


@contextmanager
def working(dovetail):
    env = {"DOVETAIL_JOB_PATIENCE": "1"}
    with dovetail.start("worker", env=env, start_new_session=True, **PIPES) as worker:
        try:
            assert "Waiting for jobs" in worker.stderr.readline()
            yield
        finally:
            os.killpg(worker.pid, signal.SIGKILL)
    eventually(lambda: not members(worker.pid))


def test_a_restore_and_a_site_or_worker_refuse_each_other(dovetail, elsewhere, tmp_path):
    succeed(dovetail, "backup", backup := tmp_path / "backup.zip")
    with working(dovetail):
        assert_one_line(elsewhere("restore", backup, "--force"), "is running", "Stop the")

    slow = replace(elsewhere, program=("-c", SLOW_RESTORE))
    with slow.start("restore", backup, cwd=settings.BASE_DIR, **PIPES) as restore:
        assert restore.stdout.readline() == "restoring\n", restore.stderr.read()
        assert_one_line(dovetail("serve", "--port", 0, timeout=60), "being restored")
        assert_one_line(dovetail("worker", timeout=60), "being restored")
        assert "Restored the backup" in restore.communicate(timeout=120)[0]

    with serving(dovetail):
        assert_one_line(elsewhere("restore", backup, "--force"), "is running")


@pytest.mark.services
def test_a_worker_is_still_seen_after_its_connection_is_dropped(dovetail, elsewhere):
    with working(dovetail):
        assert dovetail.sql(DROP_CONNECTIONS)
        eventually(lambda: dovetail.sql("SELECT 1 FROM pg_locks WHERE locktype = 'advisory'"))
        assert_one_line(elsewhere("restore", "any.zip"), "(worker on ")
