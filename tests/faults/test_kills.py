import os
import signal

import pytest

from core.processes import can_fork
from ils.refresh import loading
from tests.faults.library import STEPS, contents, members


def test_a_command_killed_at_random_points_goes_on_when_run_again(library, chance):
    # So long that a forked process cannot end merely because the job has fallen silent.
    library.env["DOVETAIL_JOB_PATIENCE"] = "600"
    for step in STEPS:
        for late in (False, True) if step == "stage" else (False,):
            library.hold_at_random(step, chance, late)
            library.kill(library.start(*library.arguments(step)))
        library.run(*library.arguments(step))
        library.assert_finished(step)
        if step != "stage":
            library.assert_sound()


def test_a_job_outlives_workers_killed_at_random_points(library, chance):
    library.open_site()
    worker = library.worker()
    for step in STEPS:
        library.hold_at_random(step, chance)
        library.ask(step)
        library.kill(worker)
        # Then one process of the pool alone, as when the system runs out of memory.
        library.hold_at_random(step, chance, late=True)
        worker = library.worker()
        os.kill(library.held(), signal.SIGKILL)
        library.release()
        library.assert_finished(step)
        if step != "stage":
            library.assert_sound()


@pytest.mark.skipif(not can_fork(), reason="With one core nothing is rehearsed elsewhere")
def test_an_import_and_an_undo_outlive_the_processes_that_rehearse_for_them(library, chance):
    library.run(*library.arguments("stage"))
    for step in ("commit", "revert"):
        # One dies in the middle of a chunk, and the other while its answer waits to be read.
        (library.folder / "doomed").write_text(str(chance.randint(1, 6)))
        library.hold("writing", chance.randint(8, 12), chance.randint(1, 8))
        command = library.start(*library.arguments(step))
        assert library.held() == command.pid
        assert not (library.folder / "doomed").exists()
        [other] = set(members(command.pid)) - {command.pid}
        os.kill(other, signal.SIGKILL)
        library.release()
        assert command.wait(60) == 0
        library.assert_finished(step)
        library.assert_sound()


def test_a_killed_load_takes_its_second_core_and_its_locks_with_it(library):
    library.hold("reading", 2, 4)
    command = library.start("load", library.vendor)
    library.held()
    assert len(members(command.pid)) == (1 + loading.AHEAD if can_fork() else 1)
    library.kill(command)

    library.worker()
    assert library.settled() == ("done", "")
    found = contents(library.plain)
    assert found["jobs"][-1] == ("load", "done", {"loaded": 804, "invalid": 1})
    assert len(found["catalogue"]) == 401 + 804
    library.assert_sound()
