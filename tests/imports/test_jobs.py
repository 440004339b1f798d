from datetime import timedelta

import pytest
from django.utils import timezone

from core.jobs import runner
from core.jobs.lease import Lease, LeaseLost
from ils.refresh import loading
from imports import jobs
from imports.intake import receiving
from imports.models import Action, Job
from imports.refusal import Refusal
from imports.review import decisions
from imports.staging import pipeline
from imports.tasks import run_job
from tests.builders import book, isbn
from tests.fixtures import as_file, finish, revert, rows, stage

BOOKS = [book(isbn=isbn(n)) for n in range(1, 6)]


@pytest.fixture(autouse=True)
def small_chunks(db, monkeypatch):
    monkeypatch.setattr(loading, "CHUNK", 2)
    monkeypatch.setattr(pipeline, "CHUNK", 2)


def load():
    return receiving.receive_catalog(as_file(*BOOKS), "export.mrc")


def stop_after_one_chunk(job):
    return jobs.run(job, lambda now: now.cursor and jobs.cancel(now))


def test_a_message_delivered_twice_does_the_work_once(catalog):
    job = load()
    run_job.delay(job.pk)
    run_job.delay(job.pk)
    assert list(catalog.contents().values()) == BOOKS


def test_a_job_is_left_to_its_living_holder_and_taken_from_a_dead_one(catalog):
    job = load()
    holder = Lease.take(job.pk, force=False)
    runner.resume_abandoned()
    run_job.delay(job.pk)
    assert catalog.contents() == {}
    Job.objects.update(heartbeat=timezone.now() - timedelta(minutes=1))
    runner.resume_abandoned()
    assert len(catalog.contents()) == 5
    with pytest.raises(LeaseLost), holder.checkpoint():
        pass


def test_a_job_that_keeps_killing_its_process_fails_visibly():
    job = load()
    Job.objects.update(attempts=runner.MOST_ATTEMPTS)
    assert "died each time" in jobs.run(job).error


def test_loading_a_file_again_continues_a_load_that_was_cut_short(catalog):
    stopped = stop_after_one_chunk(load())
    assert (stopped.state, len(catalog.contents())) == ("cancelled", 2)
    assert finish(load()).result == {"loaded": 5, "invalid": 0}
    assert list(catalog.contents().values()) == BOOKS


def test_a_stopped_load_can_be_undone(catalog):
    assert revert(stop_after_one_chunk(load()).batch) == {"removed": 2}
    assert catalog.contents() == {}


def test_a_half_staged_batch_cannot_be_approved():
    job = stop_after_one_chunk(receiving.receive(as_file(*BOOKS), "vendor.mrc"))
    with pytest.raises(Refusal, match="not staged to the end"):
        jobs.approve(job.batch)
    assert finish(jobs.retry(job)).batch.counts()["new"] == 5


def test_approving_twice_makes_one_job_and_freezes_decisions():
    batch = stage(*BOOKS)
    assert jobs.approve(batch) == jobs.approve(batch)
    with pytest.raises(Refusal, match="busy"):
        decisions.decide(rows(batch)[0], Action.IGNORE, "ann")
