"""Wrong sure matches and missed ones, through the default rule. Model-made and model-labelled."""

import csv

import pytest

from benchmarks import minimal_pairs
from matching.engine import Engine
from matching.evaluation.examples import Pair, observe
from matching.evaluation.rates import Answer
from matching.rules.shipped import shipped_rules
from tests import cases
from tests.fixtures import commit, rows, stage

with (cases.FOLDER / "sure" / "pairs" / "expected.csv").open() as file:
    EXPECTED = list(csv.DictReader(file))


def read(case, name):
    return cases.records(f"sure/{case}", name)


def staged(*records, **settings):
    return rows(stage(*records, **{"rule": None} | settings))


def staged_pair(catalog, row):
    held, incoming = (
        next(each for each in read("pairs", f"{side}.mrk") if each.control_number == row[side])
        for side in ("catalogue", "incoming")
    )
    record_id = catalog.add(held)
    [result] = staged(incoming)
    return record_id, result


def expected(answer):
    chosen = [row for row in EXPECTED if row["expected"] == answer]
    return pytest.mark.parametrize(
        "row", chosen, ids=lambda row: f"{row['incoming']}-{row['kind']}"
    )


@expected("not-sure")
def test_another_publication_is_not_a_sure_match(catalog, row):
    _record_id, result = staged_pair(catalog, row)
    assert not result.evidence.sure


@expected("found")
def test_one_publication_is_not_called_new(catalog, row, request):
    if row["kind"] == "two-title-pages":
        reason = "Titles in two languages share no word and no key."
        request.applymarker(pytest.mark.xfail(reason=reason, strict=True))
    record_id, result = staged_pair(catalog, row)
    assert result.outcome in ("matched", "review")
    assert result.evidence.best.record_id == record_id


@pytest.mark.parametrize("name", ["incoming.mrk", "incoming2.mrk", "incoming3.mrk"])
def test_a_thesis_is_not_overlaid_by_another_version_of_it(catalog, name):
    [thesis] = read("thesis-versions", "catalogue.mrk")
    record_id = catalog.add(thesis)
    batch = stage(*read("thesis-versions", name), rule=None)
    assert not rows(batch)[0].evidence.sure
    commit(batch)
    assert catalog[record_id] == thesis


def test_a_second_volume_named_in_its_own_script_is_not_the_first(catalog):
    catalog.add(*read("volumes-own-script", "catalogue.mrk"))
    results = staged(*read("volumes-own-script", "incoming.mrk"))
    assert [result.evidence.sure for result in results] == [False] * 5


@pytest.mark.parametrize("rule", ["STANDARD", "PPN"])
def test_the_survivor_of_a_pica_redirect_finds_the_old_record(catalog, rule):
    record_id = catalog.add(*read("pica-redirect", "catalogue.pp"))
    batch = stage(*read("pica-redirect", "incoming.pp"), rule=rule, format="pica-plain")
    result = rows(batch)[0]
    assert result.outcome in ("matched", "review")
    assert result.evidence.best.record_id == record_id


def test_the_survivor_of_a_sudoc_merge_finds_the_old_record(catalog):
    commit(stage(*read("sudoc-merged-ppn", "month1.mrk"), rule=None, collection="Sudoc"))
    [result] = staged(*read("sudoc-merged-ppn", "month2.mrk"), collection="Sudoc")
    assert result.outcome in ("matched", "review")
    assert [result.evidence.best.record_id] == list(catalog.contents())


def share_of_sure_minimal_pairs(*, same):
    rule = shipped_rules()["standard"]
    pairs = [Pair(e.incoming, e.held, same) for e in minimal_pairs.pairs() if e.same is same]
    answers = [each.answer(rule) for each in observe(Engine(rule), pairs)]
    return answers.count(Answer.SURE) / len(answers)


def test_a_telling_difference_in_an_unknown_language_is_seldom_overlooked(db):
    assert share_of_sure_minimal_pairs(same=False) <= 0.05


def test_no_more_harmless_differences_need_a_person_than_the_manual_says(db):
    assert share_of_sure_minimal_pairs(same=True) >= 32 / 38


@pytest.mark.xfail(reason="32 of 38 are sure, which is one short.", strict=True)
def test_a_harmless_difference_in_an_unknown_language_seldom_needs_a_person(db):
    assert share_of_sure_minimal_pairs(same=True) >= 0.85
