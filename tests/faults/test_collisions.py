import json
from concurrent.futures import ThreadPoolExecutor

from tests.faults.library import BATCH

SEND_AGAIN = """
from imports.models import Job
from imports.tasks import assist_staging, run_job

for job in Job.objects.all():
    run_job.delay(job.pk)
    if job.kind == "stage":
        assist_staging.delay(job.pk)
    run_job.delay(job.pk)
"""


def test_tasks_delivered_again_during_and_after_a_job_change_nothing(library):
    library.open_site()
    library.ask("stage")
    library.run("shell", "--command", SEND_AGAIN)
    library.worker()
    library.assert_finished("stage")

    library.hold("writing", 3, 1)
    library.ask("commit")
    library.held()
    library.run("shell", "--command", SEND_AGAIN)
    library.release()
    library.assert_finished("commit")
    library.ask("revert")
    library.assert_finished("revert")
    library.assert_sound()


def test_people_who_approve_at_once_share_one_job(library):
    library.open_site()
    library.run(*library.arguments("stage"))
    with ThreadPoolExecutor() as people:
        answers = list(people.map(library.ask, ["commit"] * 4, [0, 1, 0, 1]))
    assert [json.loads(answer)["job"]["state"] for answer in answers] == ["queued"] * 4

    # A third person is at the terminal, and takes the job from the worker.
    library.hold("writing", 3, 1)
    library.worker()
    library.held()
    library.run("commit", BATCH)
    library.release()
    library.assert_finished("commit")
    library.assert_sound()
