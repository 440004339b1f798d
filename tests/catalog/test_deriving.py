import os
import signal
from functools import partial

import pytest

from catalog.indexing import deriving
from catalog.indexing.deriving import derive
from catalog.indexing.indexes import Indexes
from catalog.models import Index, Key
from core import processes
from core.jobs.ahead import worked_ahead
from core.processes import SecondProcess
from ils.refresh import loading
from imports import jobs
from imports.intake import receiving
from tests.builders import book, isbn
from tests.fixtures import as_file

pytestmark = [
    pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork"),
    # These tests overrule `safe_to_fork`, and xdist has a thread of its own.
    pytest.mark.filterwarnings("ignore:This process .* is multi-threaded:DeprecationWarning"),
]


def derived(definitions, steps):
    return derive(Indexes(definitions), steps)


@pytest.fixture
def work(catalog):
    steps = [(n, book(isbn=isbn(n)), book(isbn=isbn(n + 1))) for n in range(1, 51)]
    return Index.objects.definitions(), steps


@pytest.fixture
def process(monkeypatch):
    """Forked in spite of the test's transaction, which deriving never touches."""
    monkeypatch.setattr(processes, "can_fork", lambda: True)
    monkeypatch.setattr(processes, "safe_to_fork", lambda: True)
    monkeypatch.setattr(processes.connections, "close_all", lambda: None)
    with SecondProcess() as process:
        yield process


def test_the_second_process_gives_what_the_first_would(work, process, monkeypatch):
    indexes, steps = work
    monkeypatch.setattr(deriving, "listing", lambda *_: pytest.fail("derived here"))
    [(_steps, made)] = worked_ahead(partial(derived, list(indexes)), [steps], [process])
    monkeypatch.undo()
    assert made == derive(*work)


def test_the_work_is_done_here_when_the_other_process_dies(work, process):
    indexes, steps = work

    def chunks():
        yield steps
        os.kill(process.pid, signal.SIGKILL)
        yield from (steps, steps)

    made = worked_ahead(partial(derived, list(indexes)), chunks(), [process])
    assert [each for _steps, each in made] == [derive(*work)] * 3


def test_a_load_follows_a_change_of_indexes(db, monkeypatch):
    monkeypatch.setattr(loading, "CHUNK", 1)

    def change_an_index(job):
        if job.cursor == 1:
            Index.objects.create(name="remark", label="remark", marc21="500$a")

    file = as_file(*(book(f"500 $aNote {n}", isbn=isbn(n)) for n in range(4)))
    assert jobs.run(receiving.receive_catalog(file, "export.mrc"), change_an_index).state == "done"
    keys = Key.objects.filter(index_id=Index.objects.get(name="remark").pk)
    assert sorted(keys.values_list("record_id", flat=True)) == [2, 3, 4]
