from hypothesis import given
from hypothesis import strategies as st

from matching.comparisons.grade import Grade
from matching.engine import Observation
from matching.evaluation import tuning
from matching.evaluation.examples import Example, Pair
from matching.evaluation.measures import Measures, curve, measure
from matching.evaluation.proposal import Change, Proposal
from matching.evaluation.report import Figures
from matching.rules.rule import Comparison, Rule
from tests.builders import book

RULE = Rule(comparisons=(Comparison("title", 1000, 950, -200, 0, frozenset({Grade.SAME})),))


def example(n, grade, same):
    return Example(
        Pair(book(), book(number=f"c{n}"), same), Observation((), (grade,), True, True, False)
    )


@given(st.lists(st.tuples(st.none() | st.integers(-5, 5), st.booleans())))
def test_the_curve_agrees_with_measuring_at_each_score(scored):
    scores = sorted({score for score, _same in scored if score is not None})
    assert curve(scored) == [measure(scored, score) for score in scores]


def test_fitting_moves_only_what_the_pairs_show_and_keeps_the_order_of_grades():
    [fitted] = tuning.fit(RULE, [example(n, Grade.CLOSE, True) for n in range(50)]).comparisons
    assert fitted.same >= fitted.close > 950
    assert (fitted.different, fitted.missing) == (-200, 0)


def test_a_catalogue_record_is_in_one_fold_only():
    examples = [example(n % 10, Grade.CLOSE, n < 10) for n in range(30)]
    folds = [unseen for _rule, unseen in tuning.cross_validation(RULE, examples)]
    assert [(len(fold), len({e.pair.held for e in fold})) for fold in folds] == [(6, 2)] * 5


def test_a_held_match_goes_to_review():
    assert example(1, Grade.SAME, True).needs_review(RULE)
    assert not example(1, Grade.CLOSE, True).needs_review(RULE)


def test_a_better_f1_bought_with_false_matches_is_said_to_be():
    before, after = (Figures.of(Measures(1000, *counts)) for counts in ((80, 1, 20), (99, 4, 1)))
    proposal = Proposal(RULE, [Change("title: close", 950, 1000)], before, after)
    assert "more false matches" in proposal.advice
