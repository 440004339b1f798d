from imports import jobs
from imports.models import Action
from imports.review import decisions
from imports.staging import trial
from matching.models import Matcher
from tests.builders import book, isbn
from tests.fixtures import commit, finish, outcomes, revert, rows, stage
from tests.rules import point, rule

BY_TITLE = rule(point("title"))
INCOMING = [book(), book(title="Tides", number=1), book(title="Tides", number=2)]


def test_a_trial_predicts_what_matching_again_then_does(catalog):
    catalog.add(book(isbn=isbn(1)))
    batch = stage(*INCOMING)
    result = trial.try_rule(batch, BY_TITLE.rule, batch.rule)
    assert [(old.outcome, new.outcome) for old, new in result.differences] == [
        ("new", "matched"),
        ("new", "duplicate"),
    ]
    assert [(bar.low, bar.count) for bar in result.histogram] == [(0, 2), (1000, 1)]
    assert outcomes(batch) == ["new", "new", "new"]
    finish(jobs.match_again(batch, BY_TITLE))
    assert outcomes(batch) == ["matched", "new", "duplicate"]


def test_a_trial_samples_across_the_whole_batch(catalog, monkeypatch):
    monkeypatch.setattr(trial, "SAMPLE", 5)
    catalog.add(*(book(title=f"T{n}") for n in range(20)))
    batch = stage(*(book(title=f"T{n}") for n in range(20)))
    result = trial.try_rule(batch, BY_TITLE.rule, batch.rule)
    assert [new.position for _old, new in result.differences] == [1, 5, 9, 13, 17]


def test_matching_again_discards_decisions_and_spares_what_was_imported(catalog):
    batch = stage(book(isbn=isbn(1)), book(isbn=isbn(1), title="Tides"))
    commit(batch)
    decisions.decide(rows(batch)[1], Action.IGNORE, "ann")
    finish(jobs.match_again(batch, BY_TITLE))
    assert [(row.status, row.outcome, row.decision) for row in rows(batch)] == [
        ("added", "new", ""),
        ("", "new", ""),
    ]
    assert revert(batch) == {"removed": 1}


def test_a_batch_shows_the_revision_it_was_matched_with(staff_client):
    batch = stage(book())
    matcher = Matcher.by_code("ISBN")
    matcher.threshold = 5
    matcher.store()
    text = staff_client.get(f"/imports/batch/{batch.pk}/rule/").text
    assert "ISBN, revision 1" in text
    assert "Threshold: 1000" in text
