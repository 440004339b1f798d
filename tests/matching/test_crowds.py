"""Many records under one key: the work for each is bounded, and the verdicts stay safe."""

from collections import Counter
from random import Random
from string import ascii_lowercase

import pytest

from imports.duplicates import searching
from imports.staging import pipeline
from matching.engine import engine, scoring
from matching.engine.retrieval import FOR_COMPARISONS
from matching.engine.scoring import MOST_RELATED, Judge
from matching.models import Matcher
from records.description import keys
from tests.builders import book, isbn
from tests.fixtures import finish, outcomes, rows, stage


def volume(n, *lines):
    extent = f"300 ##$a{100 + 7 * n} p."
    return book(extent, *lines, title=f"Works.$n{n}", author="Vane, Ida", isbn=isbn(1), year=1990)


def report(n, *lines):
    name = "".join(Random(n).choices(ascii_lowercase, k=9))
    imprint = f"260 ##$a{name} :$b{name}"
    extent = f"300 ##$a{30 + 11 * n} p."
    return book(f"110 2#$a{name}", imprint, extent, *lines, title="Annual report", year=1990)


CROWDS = pytest.mark.parametrize(
    ("member", "limit"),
    [(volume, FOR_COMPARISONS.by_matchpoint), (report, FOR_COMPARISONS.by_likeness)],
)
NOTE = "500 ##$aAnother copy."


@pytest.fixture
def calls(monkeypatch):
    counted = Counter()

    def count(owner, name):
        original = getattr(owner, name)

        def counting(*arguments, **named):
            counted[name] += 1
            return original(*arguments, **named)

        monkeypatch.setattr(owner, name, counting)

    count(Judge, "_score")
    count(Judge, "_explain")
    count(keys, "_exact")
    for module in (engine, scoring, keys):
        count(module, "Description")
    return counted


@CROWDS
def test_up_to_the_limit_every_record_is_compared(catalog, member, limit):
    catalog.add(*map(member, range(1, limit + 1)))
    batch = stage(member(limit // 2, NOTE), member(limit + 50), rule=None)
    assert outcomes(batch) == ["matched", "new"]
    assert rows(batch)[0].target_id == limit // 2


@CROWDS
def test_past_the_limit_a_record_is_neither_sure_nor_new(catalog, calls, member, limit):
    catalog.add(*map(member, range(1, limit + 2)))
    held = [member(n, NOTE) for n in (1, limit // 2, limit + 1)]
    assert outcomes(stage(*held, member(limit + 50), rule=None)) == ["too_common"] * 4
    assert calls["_score"] <= 4 * 20


@CROWDS
def test_the_same_holds_within_a_file(catalog, member, limit):
    crowd = map(member, range(1, limit + 2))
    batch = stage(*crowd, member(1, NOTE), member(limit + 50), rule=None)
    assert outcomes(batch) == ["new"] * (limit + 1) + ["too_common"] * 2


@CROWDS
def test_and_in_a_search_for_duplicates(catalog, member, limit):
    catalog.add(*map(member, range(1, limit + 2)), member(1, NOTE))
    batch = finish(searching.start(Matcher.by_code("STANDARD"))).batch
    assert [group.doubtful for group in batch.groups.all()] == [True]


@pytest.mark.parametrize(
    ("member", "own"),
    [
        (report, ["035 ##$a(OCoLC)77"]),
        (report, [f"020 ##$a{isbn(7)}"]),
        (report, ["001 r7", "003 XxU"]),
        (volume, ["001 r7", "003 XxU"]),
    ],
)
def test_a_sure_match_by_a_number_that_the_crowd_lacks_stays_sure(catalog, member, own):
    catalog.add(member(1, *own), *map(member, range(2, 110)))
    assert outcomes(stage(member(1, *own, NOTE), rule=None)) == ["matched"]


def test_only_the_evidence_that_is_kept_is_worded(catalog, calls):
    catalog.add(*map(volume, range(1, 61)))
    [row] = rows(stage(volume(99), rule=None))
    assert len(row.evidence.related) == calls["_explain"] == MOST_RELATED


def test_nothing_is_worded_for_earlier_records_that_are_no_repeats(catalog, calls):
    stage(*map(volume, range(1, 31)), rule=None)
    assert calls["_explain"] == 0


def test_a_record_is_described_once_and_its_keys_derived_once(catalog, calls):
    catalog.add(*map(report, range(10)))
    calls.clear()
    stage(*map(report, range(10, 40)), rule=None)
    assert (calls["Description"], calls["_exact"]) == (10 + 30, 30)


def test_so_too_in_a_file_of_more_records_than_the_engine_remembers(catalog, calls, monkeypatch):
    monkeypatch.setattr(pipeline, "CHUNK", 5)
    monkeypatch.setattr(pipeline, "worth_sharing", lambda job: True)
    monkeypatch.setattr(engine, "REMEMBERED", 25)
    batch = stage(*(book(title=f"{n} tides", year=1900 + n) for n in range(60)), rule=None)
    assert outcomes(batch) == ["new"] * 60
    assert (calls["Description"], calls["_exact"]) == (60, 60)
