"""The reported kinds of wrong match, through the default rules."""

import pytest

from imports.reports import lines as reports
from records.record import Record
from tests import cases
from tests.builders import book
from tests.fixtures import rows, stage


@pytest.fixture
def staged(catalog):
    def run(case):
        if (cases.FOLDER / "matching" / case / "catalogue.mrk").exists():
            catalog.add(*cases.records(f"matching/{case}", "catalogue.mrk"))
        batch = stage(*cases.records(f"matching/{case}", "incoming.mrk"), rule=None)
        return [reports.line(row) for row in rows(batch)]

    return run


@pytest.mark.parametrize(
    ("case", "count"),
    [
        ("common-title", 3),
        ("carrier-in-words", 3),
        ("024-only-differs", 3),
        ("authority-thesaurus", 3),
        ("leaflet-and-book", 1),
    ],
)
def test_another_publication_is_never_a_sure_match(staged, case, count):
    lines = staged(case)
    assert [line["sure"] for line in lines] == [False] * count
    assert {line["outcome"] for line in lines} <= {"new", "review"}


@pytest.mark.parametrize(
    ("case", "count"), [("catalogued-differently", 3), ("upc-only", 1), ("carrier-added", 1)]
)
def test_one_publication_is_a_sure_match_however_it_was_catalogued(staged, case, count):
    found = [(line["sure"], line["matches"][0]["record_id"]) for line in staged(case)]
    assert found == [(True, n + 1) for n in range(count)]


def test_nine_discs_are_not_one_mp3_disc_though_they_share_an_isbn(staged):
    library_edition, mp3 = staged("audiobook-editions")
    assert library_edition["matches"][0]["record_id"] == 1
    assert not mp3["sure"]
    assert [each["record_id"] for each in mp3["related"]] == [2]
    assert "MP3 disc" in mp3["reason"]


def test_two_oclc_numbers_go_to_review_and_both_are_named(staged):
    [line] = staged("other-ocn-by-isbn")
    assert line["outcome"] == "review"
    assert "ours has “90000011” and this one “1290000077”" in line["reason"]


def test_a_link_that_we_hold_under_the_same_title_goes_to_review(staged):
    [line] = staged("same-link")
    assert line["outcome"] == "review"
    assert [each["record_id"] for each in line["related"]] == [1]
    assert "We hold this link, on the record that this one names" in line["reason"]


def test_a_doubtful_repeat_is_not_called_one(staged):
    assert [line["outcome"] for line in staged("doubtful-repeat")] == ["new", "new"]


def test_a_bare_serial_with_our_title_and_town_is_not_called_new(catalog):
    def serial(began, imprint):
        coded = f"008 200101c{began}9999xx                  eng d"
        record = book(coded, f"260 ##$a{imprint}", title="Upland drainage studies")
        return Record.of(record.fields, "00000nas a2200000 a 4500")

    catalog.add(serial("197u", "Leeds :$bDunlin Press"))
    [row] = rows(stage(serial("1974", "Leeds,$c1974-"), rule=None))
    assert (row.outcome, row.target_id) == ("review", 1)
