import os
import signal

from core.processes import can_fork
from imports.intake import loading
from tests.faults.library import STEPS, contents, members
from tests.server import eventually


def kill(library, process):
    """Only the process itself, once the job is held: those it forked must follow by themselves."""
    library.held()
    process.kill()
    assert process.wait() == -signal.SIGKILL
    eventually(lambda: not members(process.pid), seconds=10)
    library.release()
    assert library.job()[0] != "done"


def test_a_command_killed_at_random_points_goes_on_when_run_again(library, chance):
    # So long that a forked process cannot end merely because the job has fallen silent.
    library.env["DOVETAIL_JOB_PATIENCE"] = "600"
    for step in STEPS:
        for late in (False, True) if step == "stage" else (False,):
            library.hold_at_random(step, chance, late)
            kill(library, library.start(*library.arguments(step)))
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
        kill(library, worker)
        # Then one process of the pool alone, as when the system runs out of memory.
        library.hold_at_random(step, chance, late=True)
        worker = library.worker()
        os.kill(library.held(), signal.SIGKILL)
        library.release()
        library.assert_finished(step)
        if step != "stage":
            library.assert_sound()


def test_a_killed_load_takes_its_second_core_and_its_locks_with_it(library):
    library.hold("reading", 2, 4)
    command = library.start("load", library.vendor)
    library.held()
    assert len(members(command.pid)) == (1 + loading.AHEAD if can_fork() else 1)
    kill(library, command)

    library.worker()
    assert library.settled() == ("done", "")
    found = contents(library.plain)
    assert found["jobs"][-1] == ("load", "done", {"loaded": 804, "invalid": 1})
    assert len(found["catalogue"]) == 401 + 804
    library.assert_sound()
