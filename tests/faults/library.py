"""A rigged installation, the processes at work on it, and what they have left in its database."""

import json
import os
import signal
import subprocess
from contextlib import suppress
from dataclasses import replace
from urllib.request import ProxyHandler, Request, build_opener

from records import messages
from tests.installation import MANAGE
from tests.server import eventually, serving

BATCH = 2  # the first is the catalogue load
STEPS = ("stage", "commit", "revert")

fetch = build_opener(ProxyHandler({})).open


def contents(dovetail):
    """Everything that a job decides or changes. A rollback may use up the numbers of new rows."""
    return {
        "catalogue": dovetail.sql("SELECT data FROM catalog_catalogrecord ORDER BY id"),
        "versions": dovetail.sql(
            "SELECT batch_id, position, action, digest, revertible FROM catalog_recordversion "
            "ORDER BY 1, 2, 3, 4, 5"
        ),
        "rows": dovetail.sql(
            "SELECT position, outcome, reason, score, target_id, repeats, status "
            "FROM imports_stagedrecord ORDER BY batch_id, position"
        ),
        "jobs": [
            (kind, state, json.loads(result))
            for kind, state, result in dovetail.sql(
                "SELECT kind, state, CAST(result AS text) FROM imports_job ORDER BY id"
            )
        ],
    }


def members(group):
    """The living processes of a group."""
    table = subprocess.check_output(["ps", "-A", "-o", "pid=,pgid=,stat="], text=True)
    rows = map(str.split, table.splitlines())
    return [int(pid) for pid, its, state in rows if int(its) == group and state[0] != "Z"]


class Library:
    def __init__(self, dovetail, folder, stack, vendor=None, expected=None):
        self.plain = dovetail
        self.rigged = replace(dovetail, program=("-m", "tests.faults.rig"))
        self.folder, self.vendor, self.expected, self.stack = folder, vendor, expected, stack
        self.env = {
            "RIG": str(folder),
            "DOVETAIL_JOB_PATIENCE": "1.5",
            "DOVETAIL_ENCRYPTION_KEY": "the same for every folder of this library",
            "PYTHONPATH": str(MANAGE.parent),
        }
        self.workers = 0

    def arguments(self, step):
        return (step, self.vendor, "--rule", "ISBN") if step == "stage" else (step, BATCH)

    def start(self, *args, dovetail=None, env=None, **options):
        """A process that leads a group of its own, all of which ends with the test."""
        options = {"stdout": subprocess.DEVNULL, "start_new_session": True} | options
        process = (dovetail or self.rigged).start(*args, env=self.env | (env or {}), **options)
        self.stack.callback(self._end, process)
        return process

    def _end(self, process):
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()

    def run(self, *args):
        result = self.rigged(*args, env=self.env, timeout=60)
        assert result.returncode == 0, result.stderr

    def worker(self):
        """On PostgreSQL it shares no folder with the site or with another worker."""
        self.workers += 1
        own = replace(self.rigged, home=self.folder / f"worker-{self.workers}")
        dovetail = own if own.database_url else self.rigged
        # Supervised, it ends even if the test run is killed.
        return self.start("worker", "--supervised", dovetail=dovetail, stdin=subprocess.PIPE)

    def open_site(self):
        self.url = self.stack.enter_context(serving(self.rigged, env=self.env)).url

    def api(self, route, data=None, headers=(), person=0):
        tokens = (self.plain.home / "tokens").read_text().split()
        headers = {"Authorization": f"Bearer {tokens[person]}", **dict(headers)}
        with fetch(Request(f"{self.url}/api/v1/{route}", data, headers), timeout=60) as answer:
            return answer.read()

    def ask(self, step, person=0):
        """Have the site start a job."""
        if step != "stage":
            return self.api(f"batches/{BATCH}/{step}", b"", person=person)
        part = b"--edge\r\nContent-Disposition: form-data; name=%s\r\n\r\n%s\r\n"
        form = part % (b'"rule"', b"ISBN")
        form += part % (b'"file"; filename="vendor.mrc"', self.vendor.read_bytes())
        kind = {"Content-Type": "multipart/form-data; boundary=edge"}
        return self.api("batches", form + b"--edge--\r\n", kind)

    def hold(self, phase, checkpoints, statements):
        (self.folder / "hold").write_text(json.dumps([phase, checkpoints, statements]))

    def hold_at_random(self, step, chance, late=False):
        """Somewhere in the next few chunks; or, `late` in staging, once the file has been read."""
        if step == "stage" and late:
            self.hold("matching", 0, chance.randint(1, 6))
        else:
            phase = "reading" if step == "stage" else "writing"
            self.hold(phase, chance.randint(1, 4), chance.randint(1, 14))

    def held(self):
        """The id of the process that has reached the hold."""
        eventually((self.folder / "held").exists)
        return int((self.folder / "held").read_text())

    def release(self):
        (self.folder / "held").unlink()

    def kill(self, process):
        """Only the process, once the job is held: those it forked must follow by themselves."""
        self.held()
        process.kill()
        assert process.wait() == -signal.SIGKILL
        eventually(lambda: not members(process.pid), seconds=10)
        self.release()
        assert self.unfinished()

    def unfinished(self):
        return self.plain.sql("SELECT kind FROM imports_job WHERE state IN ('queued', 'running')")

    def job(self):
        state, error = self.plain.sql("SELECT state, error FROM imports_job ORDER BY id DESC")[0]
        return state, messages.load(error)

    def settled(self):
        eventually(lambda: self.job()[0] not in ("queued", "running"))
        return self.job()

    def assert_finished(self, step):
        """The job ends, and leaves what it does when nothing goes wrong."""
        assert self.settled() == ("done", "")
        found = contents(self.plain)
        for name, rows in self.expected[step].items():
            assert found[name] == rows, name

    def assert_sound(self):
        self.run("verify")
