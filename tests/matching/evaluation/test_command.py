import io
import json

import pytest
from django.core.management import CommandError, call_command

from matching.models import Matcher
from tests.builders import book, isbn, marc
from tests.fixtures import as_file

MAP_LEADER = "00000nem a2200000 a 4500"


def evaluate(**options):
    out = io.StringIO()
    call_command("evaluate", rule="MINE", stdout=out, stderr=io.StringIO(), **options)
    return json.loads(out.getvalue()) if options.get("json") else out.getvalue()


def test_it_reports_figures_curve_and_mistakes(rule, files):
    result = evaluate(json=True, **files)
    assert [result[name] for name in ("right", "wrong", "missed", "review")] == [12, 12, 1, 0]
    assert [result[name] for name in ("precision", "recall", "f1")] == [0.5, 0.9231, 0.6486]
    assert [(at["threshold"], at["wrong"]) for at in result["curve"]] == [(1010, 12), (1200, 0)]
    assert len(result["false_matches"]) == 10
    assert [(m["held"]["control_number"], m["found"]) for m in result["misses"]] == [("c24", False)]


def test_it_leads_with_the_rates_by_material_and_in_all(rule, files):
    rates = evaluate(json=True, **files)["rates"]
    assert rates["all"] == {
        "wrong": {"count": 12, "of": 12, "rate": 1.0},
        "missed": {"count": 1, "of": 13, "rate": 0.076923},
        "review_same": {"count": 0, "of": 13, "rate": 0.0},
        "review_different": {"count": 0, "of": 12, "rate": 0.0},
        "found": {"count": 12, "of": 13, "rate": 0.923077},
    }
    assert rates["materials"] == {"book": rates["all"]}
    lines = [" ".join(line.split()) for line in evaluate(**files).splitlines()]
    assert lines[2:5] == [
        "Wrong Missed Review: same Review: different Found",
        "Books 12/12 100% 1/13 7.7% 0/13 0% 0/12 0% 12/13 92.3%",
        "All 12/12 100% 1/13 7.7% 0/13 0% 0/12 0% 12/13 92.3%",
    ]


def test_a_wrong_sure_match_comes_before_a_higher_score_that_goes_to_review(rule, files):
    rule.add_comparison("100$a", different=500, hold=["different"])
    rule.store()
    lines = [("001 1", f"020 $a{isbn(1)}"), ("001 2", f"020 $a{isbn(2)}")]
    held = [marc(*each, "100 $aVane, Ida", leader=MAP_LEADER) for each in lines]
    incoming = [book(*lines[0], author="Okri, Sam"), book(*lines[1], author="Vane, Ida")]
    files["catalog"].write_bytes(as_file(*held).read())
    files["batch"].write_bytes(as_file(*incoming).read())
    files["labels"].write_text("id1,id2,label\n1,1,different\n2,2,different\n")
    result = evaluate(json=True, **files)
    listed = [(m["verdict"]["score"], m["reviewed"]) for m in result["false_matches"]]
    assert listed == [(1100, False), (1600, True)]
    assert (result["wrong"], result["rates"]["materials"]["map"]["wrong"]["count"]) == (2, 1)
    assert "Maps 1/2 50.0% – – 1/2 50.0% –" in " ".join(evaluate(**files).split())


def test_mistakes_are_printed_with_titles_and_reasons(rule, files):
    printed = evaluate(**files)
    assert all(part in printed for part in ("Winter bees", "-90 different", "share no key"))


def test_scores_between_the_thresholds_count_as_review(rule, files):
    rule.threshold = 1100
    rule.store()
    result = evaluate(json=True, **files)
    assert (result["wrong"], result["review"], result["review_same"]) == (0, 12, 0)


def test_a_suggestion_is_saved_as_a_copy(rule, files):
    suggestion = evaluate(json=True, suggest=True, save_as="TUNED", **files)["suggestion"]
    assert (suggestion["before"]["wrong"], suggestion["after"]["wrong"]) == (12, 0)
    assert Matcher.by_code("TUNED").rule.comparisons[0].different < -90
    assert Matcher.by_code("MINE").rule == rule.rule


def test_one_kind_of_pair_gives_a_caution_and_no_suggestion(rule, files):
    files["labels"].write_text("catalog_control_number,batch_control_number,same\nc24,b1,0\n")
    result = evaluate(json=True, **files)
    assert (result["precision"], result["recall"], result["f1"]) == (None, None, None)
    with pytest.raises(CommandError, match="No pair is the same"):
        evaluate(suggest=True, **files)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "no review decisions"),
        ({"labels": "x"}, "Name both files"),
        ({"labels": "x", "decisions": True}, "not both"),
        ({"save_as": "X"}, "Add --suggest"),
        ({"suggest": True, "save_as": "mine"}, "already has the code"),
    ],
)
def test_it_says_what_to_do_instead(rule, options, message):
    with pytest.raises(CommandError, match=message):
        evaluate(**options)
