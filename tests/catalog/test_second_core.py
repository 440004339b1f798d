import os
import signal

import pytest

from catalog.indexing import parallel
from catalog.indexing.definitions import Indexes
from catalog.indexing.deriving import derive
from catalog.indexing.parallel import WORTHWHILE, SecondCore
from catalog.models import Index
from tests.builders import book, isbn

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")


@pytest.fixture
def work(catalog, monkeypatch):
    monkeypatch.setattr(parallel, "can_fork", lambda: True)
    steps = [(n, book(isbn=isbn(n)), book(isbn=isbn(n + 1))) for n in range(1, WORTHWHILE + 1)]
    return Index.objects.definitions(), steps


def test_the_second_core_gives_what_the_first_would(work, monkeypatch):
    with SecondCore() as core:
        core.start(*work)
        monkeypatch.setattr(parallel, "derive", lambda *_: pytest.fail("derived here"))
        assert core.result() == derive(*work)


def test_the_work_is_done_here_when_the_other_process_dies(work):
    with SecondCore() as core:
        core.start(*work)
        os.kill(core._child, signal.SIGKILL)
        assert core.result() == derive(*work)
        core.start(*work)
        assert core.result() == derive(*work)


def test_the_second_core_follows_a_change_of_indexes(work):
    indexes, steps = work
    fewer = Indexes(index for index in indexes if index.name != "isbn")
    with SecondCore() as core:
        for each in (indexes, indexes, fewer):
            core.start(each, steps)
            assert core.result() == derive(each, steps)
    assert derive(fewer, steps) != derive(indexes, steps)
