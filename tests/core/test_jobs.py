"""Jobs that belong to no batch."""

import io
import json
from datetime import timedelta

import pytest
from django.core.management import call_command
from django.utils import timezone

from core.jobs import attachments, kinds, runner
from core.jobs.models import all_jobs
from imports import tasks
from tests.builders import book
from tests.fixtures import commit, stage


class Count(kinds.Handler):
    kind, label = "count", "Counting"
    refusals = (OverflowError,)
    trouble = None

    def work(self, lease):
        while lease.job.cursor < lease.job.arguments["to"]:
            with lease.checkpoint() as job:
                job.cursor += 1
                attachments.append(job, "numbers", job.cursor)
                if job.cursor == 2 and self.trouble:
                    raise self.trouble

    def finish(self, job):
        job.result["sum"] = sum(attachments.values(job, "numbers"))

    def place(self, lease):
        return f"Number {lease.job.cursor}"


@pytest.fixture
def job(db, monkeypatch):
    monkeypatch.setitem(kinds.HANDLERS.entries, Count.kind, Count())
    return all_jobs().create(kind=Count.kind, arguments={"to": 3})


@pytest.mark.parametrize(
    ("trouble", "message"),
    [
        (OverflowError("Too many\0."), "Too many."),
        (KeyError("x"), "Number 2: Dovetail met an unexpected error (KeyError: 'x')."),
    ],
)
def test_a_failed_job_goes_on_from_its_last_checkpoint(job, monkeypatch, trouble, message):
    monkeypatch.setattr(Count, "trouble", trouble)
    assert runner.run(job).error.startswith(message)
    monkeypatch.setattr(Count, "trouble", None)
    assert runner.run(runner.retry(job)).result == {"sum": 6}


def test_abandoned_jobs_are_resumed_however_many_have_no_batch(job):
    all_jobs().create(kind=Count.kind, arguments={"to": 4})
    all_jobs().update(heartbeat=timezone.now() - timedelta(minutes=1))
    runner.resume_abandoned()
    assert [each.result["sum"] for each in all_jobs().order_by("pk")] == [6, 10]


def test_batches_are_listed_and_cleaned_beside_a_job_that_has_none(job, staff_client):
    commit(stage(book()))
    listed, cleaned = io.StringIO(), io.StringIO()
    call_command("batches", json=True, stdout=listed)
    call_command("clean", older_than=0, json=True, stdout=cleaned)
    assert [each["state"] for each in json.loads(listed.getvalue())] == ["committed"]
    assert json.loads(cleaned.getvalue()) == {"cleaned": 1}
    assert "vendor.mrc" in staff_client.get("/").text


def test_a_kind_has_only_one_handler(job):
    with pytest.raises(ValueError, match="is registered already"):
        kinds.register(Count)


def test_the_tasks_keep_the_names_that_queued_messages_carry():
    names = tasks.run_job.name, tasks.assist_staging.name
    assert names == ("imports.tasks.run_job", "imports.tasks.assist_staging")
