"""Wrong sure matches and missed ones, through the default rule. Model-made and model-labelled."""

import csv

import pytest

from benchmarks import minimal_pairs
from imports.reports import lines as reports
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


def report(*records, **settings):
    return [reports.line(row) for row in rows(stage(*records, rule=None, **settings))]


def staged_pair(catalog, row):
    held, incoming = (
        next(each for each in read("pairs", f"{side}.mrk") if each.control_number == row[side])
        for side in ("catalogue", "incoming")
    )
    record_id = catalog.add(held)
    [line] = report(incoming)
    return record_id, line


def expected(answer):
    chosen = [row for row in EXPECTED if row["expected"] == answer]
    return pytest.mark.parametrize(
        "row", chosen, ids=lambda row: f"{row['incoming']}-{row['kind']}"
    )


def candidates(line):
    return [each["record_id"] for each in (*line["matches"], *line["near_misses"])]


@expected("not-sure")
def test_another_publication_is_not_a_sure_match(catalog, row):
    _record_id, line = staged_pair(catalog, row)
    assert not line["sure"]


@expected("found")
def test_one_publication_is_not_called_new(catalog, row):
    record_id, line = staged_pair(catalog, row)
    assert line["outcome"] in ("matched", "review")
    assert record_id in candidates(line)


@pytest.mark.parametrize("name", ["incoming.mrk", "incoming2.mrk", "incoming3.mrk"])
def test_a_thesis_is_not_overlaid_by_another_version_of_it(catalog, name):
    [thesis] = read("thesis-versions", "catalogue.mrk")
    record_id = catalog.add(thesis)
    batch = stage(*read("thesis-versions", name), rule=None)
    assert not reports.line(rows(batch)[0])["sure"]
    commit(batch)
    assert catalog[record_id] == thesis


def test_a_second_volume_named_in_its_own_script_is_not_the_first(catalog):
    catalog.add(*read("volumes-own-script", "catalogue.mrk"))
    lines = report(*read("volumes-own-script", "incoming.mrk"))
    assert [line["sure"] for line in lines] == [False] * 5


@pytest.mark.parametrize("rule", ["STANDARD", "PPN"])
def test_the_survivor_of_a_pica_redirect_finds_the_old_record(catalog, rule):
    record_id = catalog.add(*read("pica-redirect", "catalogue.pp"))
    batch = stage(*read("pica-redirect", "incoming.pp"), rule=rule, format="pica-plain")
    line = reports.line(rows(batch)[0])
    assert line["outcome"] in ("matched", "review")
    assert record_id in candidates(line)


def test_the_survivor_of_a_sudoc_merge_finds_the_old_record(catalog):
    commit(stage(*read("sudoc-merged-ppn", "month1.mrk"), rule=None, collection="Sudoc"))
    [line] = report(*read("sudoc-merged-ppn", "month2.mrk"), collection="Sudoc")
    assert line["outcome"] in ("matched", "review")
    assert candidates(line) == list(catalog.contents())


def share_of_sure_minimal_pairs(*, same):
    rule = shipped_rules()["standard"]
    pairs = [Pair(e.incoming, e.held, same) for e in minimal_pairs.pairs() if e.same is same]
    answers = [each.answer(rule) for each in observe(Engine(rule), pairs)]
    return answers.count(Answer.SURE) / len(answers)


def test_a_telling_difference_in_an_unknown_language_is_seldom_overlooked(db):
    assert share_of_sure_minimal_pairs(same=False) <= 0.05


def test_a_harmless_difference_in_an_unknown_language_seldom_needs_a_person(db):
    assert share_of_sure_minimal_pairs(same=True) >= 0.85
