from types import SimpleNamespace

import pytest

from core.db import write_lock


@pytest.fixture
def naps(tmp_path, monkeypatch):
    taken = []
    monkeypatch.setattr(write_lock, "_path", lambda _connection: tmp_path / "turnstile")
    monkeypatch.setattr(write_lock, "LONGEST_WAIT", 3)
    clock = SimpleNamespace(monotonic=lambda: len(taken), sleep=taken.append)
    monkeypatch.setattr(write_lock, "time", clock)
    return taken


@pytest.mark.parametrize(("sql", "expected"), [("BEGIN IMMEDIATE", 3), ("SELECT 1", 0)])
def test_a_job_gives_way_to_a_waiting_writer_for_a_limited_time(naps, sql, expected):
    context = {"connection": SimpleNamespace(in_atomic_block=False)}
    write_lock._announce(lambda *_: write_lock.give_way(), sql, None, False, context)
    assert len(naps) == expected
    write_lock.give_way()
    assert len(naps) == expected
