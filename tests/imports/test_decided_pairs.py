import pytest

from imports.models import Action
from imports.review.decisions import decide
from matching.evaluation.decided import from_decisions
from matching.evaluation.examples import EvaluationError
from matching.models import Matcher
from records.record import RecordType
from tests.builders import book, isbn
from tests.fixtures import commit, rows, stage

INCOMING = book("500 $aNew", isbn=isbn(1), number="new")


def labels():
    return {pair.held.control_number: pair.same for pair in from_decisions(RecordType.BIBLIO)}


@pytest.fixture
def staged(catalog):
    """Candidates `a` and `b` tie, and `c` scores less."""
    catalog.add(
        book(isbn=isbn(1), number="a"),
        book(isbn=isbn(1), number="b"),
        book(isbn=isbn(1), number="c", title="Winter bees"),
    )
    rule = Matcher.new()
    rule.code = "MINE"
    rule.add_matchpoint("isbn", 1000)
    rule.add_matchpoint("title", 100)
    rule.store()
    return rows(stage(INCOMING, rule=rule))[0]


def test_an_overlay_labels_the_record_as_it_was_and_leaves_out_a_tie(staged, catalog):
    target = staged.evidence.best.record_id
    before = catalog[target]
    decide(staged, Action.REPLACE, "tester", target)
    commit(staged.batch)
    assert catalog[target] != before
    assert labels() == {before.control_number: True, "c": False}
    assert from_decisions(RecordType.BIBLIO, most=1)[0].held == before


def test_adding_as_new_rejects_every_candidate(staged):
    decide(staged, Action.ADD, "tester")
    assert labels() == {"a": False, "b": False, "c": False}


def test_skipping_says_nothing(staged):
    decide(staged, Action.IGNORE, "tester")
    with pytest.raises(EvaluationError, match="no review decisions"):
        labels()
