from datetime import timedelta

import pytest
from django.utils import timezone

from catalog import tasks
from catalog.indexing import reindexing
from catalog.job_kinds import Rebuild, rebuild_job
from catalog.models import Index
from core.jobs import runner
from core.jobs.models import all_jobs
from tests.builders import book, isbn


def invalidate():
    reindexing.invalidate(Index.objects.filter(name="isbn").values_list("id", flat=True))


@pytest.fixture(autouse=True)
def pending(catalog, monkeypatch):
    monkeypatch.setattr(reindexing, "CHUNK", 2)
    catalog.add(*(book(isbn=isbn(number)) for number in range(5)))
    invalidate()


def test_a_rebuild_reports_its_progress():
    seen = []
    runner.run(rebuild_job(), lambda job: seen.append(job.percent))
    assert (seen, reindexing.pending()) == ([0, 40, 80, 100, 100], False)


def test_a_failed_rebuild_says_why_and_the_next_message_continues_it(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(reindexing, "step", lambda: 1 / 0)
        tasks.rebuild_indexes()
    assert "ZeroDivisionError" in all_jobs().get(state="failed").error
    tasks.rebuild_indexes()
    assert (all_jobs().get().state, reindexing.pending()) == ("done", False)


def test_an_abandoned_rebuild_is_resumed_like_any_job():
    rebuild_job()
    all_jobs().update(state="running", heartbeat=timezone.now() - timedelta(minutes=1))
    runner.resume_abandoned()
    assert not reindexing.pending()


def test_a_message_with_nothing_to_rebuild_makes_no_job():
    reindexing.finish()
    tasks.rebuild_indexes()
    assert not all_jobs().exists()


def test_an_index_changed_as_the_rebuild_ends_gets_another(monkeypatch):
    work = Rebuild.work
    monkeypatch.setattr(Rebuild, "work", lambda *given: (work(*given), invalidate()))
    tasks.rebuild_indexes()
    assert [job.state for job in all_jobs().order_by("pk")] == ["done", "queued"]


def test_the_task_keeps_the_name_that_queued_messages_carry():
    assert tasks.rebuild_indexes.name == "catalog.tasks.rebuild_indexes"
