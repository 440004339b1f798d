from types import SimpleNamespace

import pytest

from catalog import turnstile


@pytest.fixture
def naps(tmp_path, monkeypatch):
    taken = []
    monkeypatch.setattr(turnstile, "_path", lambda _connection: tmp_path / "turnstile")
    monkeypatch.setattr(turnstile, "LONGEST_WAIT", 3)
    clock = SimpleNamespace(monotonic=lambda: len(taken), sleep=taken.append)
    monkeypatch.setattr(turnstile, "time", clock)
    return taken


@pytest.mark.parametrize(("sql", "expected"), [("BEGIN IMMEDIATE", 3), ("SELECT 1", 0)])
def test_a_job_gives_way_to_a_waiting_writer_for_a_limited_time(naps, sql, expected):
    context = {"connection": SimpleNamespace(in_atomic_block=False)}
    turnstile._announce(lambda *_: turnstile.give_way(), sql, None, False, context)
    assert len(naps) == expected
    turnstile.give_way()
    assert len(naps) == expected
