"""The `dovetail` command, with small chunks and a way to hold a job at an exact SQL statement.

It is run as a script, and talks to the test through files in the folder that RIG names:

    hold      from the test: where the next job is to wait
    held      from the job: its process id. It goes on when the file is removed
    doomed    from the test: the statement at which one forked process dies, removing the file
    poison    from the test: the position of a record that makes matching raise
    matched   from every process: its process group, once for each chunk that it has matched
    company   from the test: matching waits until this many process groups have joined in
"""

import json
import os
import signal
import time
from contextlib import ExitStack, nullcontext, suppress
from pathlib import Path

CHUNK = 40


class Hold:
    """Waits before the given statement, counted from the given checkpoint of a phase."""

    def __init__(self, folder, job):
        self.folder, self.job = folder, job
        self.order = folder / "hold"
        self.phase, self.checkpoints, self.statements = json.loads(self.order.read_text())

    def __call__(self, execute, sql, *rest):
        if self.job.phase == self.phase and self.statements:
            if self.checkpoints:
                self.checkpoints -= sql.startswith('UPDATE "imports_job" SET "state"')
            else:
                self.statements -= 1
                if not self.statements:
                    self.wait()
        return execute(sql, *rest)

    def wait(self):
        self.order.write_text(str(os.getpid()))
        held = self.order.rename(self.folder / "held")
        while held.exists():
            time.sleep(0.01)


class Doom:
    """Kills the first of the job's forked processes to reach the given statement."""

    def __init__(self, folder):
        self.order, self.parent = folder / "doomed", os.getpid()
        self.statements = int(self.order.read_text())

    def __call__(self, execute, *rest):
        self.statements -= os.getpid() != self.parent
        if not self.statements:
            with suppress(FileNotFoundError):
                self.order.unlink()
                os.kill(os.getpid(), signal.SIGKILL)
        return execute(*rest)


def install(folder):
    from django.db import connection

    from catalog.indexing import pending_words
    from config.serving import supervisor
    from core.jobs import runner
    from ils.koha import source
    from ils.refresh import loading
    from imports.commit import committing, reverting
    from imports.staging import pipeline
    from imports.staging.assessment import Assessor

    pipeline.CHUNK = committing.CHUNK = reverting.CHUNK = source.RECORDS_PER_PAGE = CHUNK
    loading.CHUNK = 100  # enough for the second core to be used
    pending_words.MERGE_AFTER = 801  # reached with the last chunk of the vendor's file
    supervisor.supervised_worker = nullcontext  # the tests start the workers
    work, assess = runner._work, Assessor.assess

    def held_work(lease):
        with ExitStack() as stack:
            if (folder / "hold").exists():
                stack.enter_context(connection.execute_wrapper(Hold(folder, lease.job)))
            if (folder / "doomed").exists():
                stack.enter_context(connection.execute_wrapper(Doom(folder)))
            work(lease)

    def number_in(name):
        return int((folder / name).read_text()) if (folder / name).exists() else 0

    def watched_assess(self, staged):
        if number_in("poison") in [row.position for row in staged]:
            raise ValueError("poisoned")
        assess(self, staged)
        if staged:
            with (folder / "matched").open("a") as log:
                log.write(f"{os.getpgrp()}\n")
            while len(set((folder / "matched").read_text().split())) < number_in("company"):
                time.sleep(0.01)

    runner._work, Assessor.assess = held_work, watched_assess


if __name__ == "__main__":
    from config import cli

    set_up = cli._set_up_django

    def rigged_set_up():
        set_up()
        install(Path(os.environ["RIG"]))

    cli._set_up_django = rigged_set_up
    cli.main()
