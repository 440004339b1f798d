import os
import signal

import pytest

from catalog.indexing import deriving
from catalog.indexing.definitions import Indexes
from catalog.indexing.deriving import WORTHWHILE, Deriver, derive
from catalog.models import Index
from core import processes
from core.processes import SecondProcess
from tests.builders import book, isbn

pytestmark = [
    pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork"),
    # These tests overrule `safe_to_fork`, and xdist has a thread of its own.
    pytest.mark.filterwarnings("ignore:This process .* is multi-threaded:DeprecationWarning"),
]


@pytest.fixture
def work(catalog):
    steps = [(n, book(isbn=isbn(n)), book(isbn=isbn(n + 1))) for n in range(1, WORTHWHILE + 1)]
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
    deriver = Deriver(process)
    deriver.start(*work)
    monkeypatch.setattr(deriving, "derive", lambda *_: pytest.fail("derived here"))
    assert deriver.result() == derive(*work)


def test_the_work_is_done_here_when_the_other_process_dies(work, process):
    deriver = Deriver(process)
    deriver.start(*work)
    os.kill(process.pid, signal.SIGKILL)
    assert deriver.result() == derive(*work)
    deriver.start(*work)
    assert deriver.result() == derive(*work)


def test_the_second_process_follows_a_change_of_indexes(work, process):
    indexes, steps = work
    fewer = Indexes(index for index in indexes if index.name != "isbn")
    deriver = Deriver(process)
    for each in (indexes, indexes, fewer):
        deriver.start(each, steps)
        assert deriver.result() == derive(each, steps)
    assert derive(fewer, steps) != derive(indexes, steps)
