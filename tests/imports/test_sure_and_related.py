"""What reports and screens say of sure matches, related records and doubtful repeats."""

import csv
import io

import pytest
from django.urls import reverse

from catalog.indexing import reindexing
from imports.reports import lines as reports
from tests.api.conftest import client_of
from tests.builders import book, isbn
from tests.fixtures import DAMAGED, outcomes, rows, stage
from tests.matching.test_editor import typed
from tests.rules import point, rule

LINK = "856 40$uhttps://books.example/salt-roads"


@pytest.fixture
def careful(db):
    matcher = rule(
        point("isbn"),
        comparisons=[{"element": "edition", "hold": ["different"]}],
        identified_by=["key"],
        find_related=True,
    )
    matcher.store()
    reindexing.finish()
    return matcher


def edition(statement, *lines):
    return book(f"250 $a{statement}", *lines, isbn=isbn(1))


def test_sure_is_about_the_match_and_not_about_what_becomes_of_it(catalog, careful):
    catalog.add(edition("2nd ed."))
    catalog.lock(catalog.add(book(isbn=isbn(2))))
    new = book(isbn=isbn(3))
    batch = stage(edition("3rd ed."), book(isbn=isbn(2)), new, new, DAMAGED, rule=careful)
    assert outcomes(batch) == ["borderline", "locked", "new", "duplicate", "invalid"]
    assert [reports.line(row)["sure"] for row in rows(batch)] == [False, True, False, False, False]


def test_a_contradiction_says_which_value_is_ours(catalog, careful, librarian_client):
    catalog.add(edition("2nd ed."))
    [row] = rows(stage(edition("3rd ed."), rule=careful))
    page = librarian_client.get(row.get_absolute_url()).text
    for said in ("Identified by ISBN", "Contradiction", "Ours:</span> 2nd", "Incoming:</span> 3rd"):
        assert said in page


def test_a_candidate_that_nothing_identifies_is_shown_as_doubtful(catalog, librarian_client):
    matcher = rule(point("title", score=600), point("year", score=400), identified_by=["key"])
    matcher.store()
    catalog.add(book(year=1999))
    [row] = rows(stage(book(year=1999), rule=matcher))
    page = librarian_client.get(row.get_absolute_url()).text
    assert "Nothing identifies it." in page
    assert "Doubtful" in page


def test_a_related_record_is_named_everywhere(catalog, careful, librarian, librarian_client):
    held = catalog.add(book(LINK, title="Tide tables", number="t1"))
    batch = stage(book(LINK), rule=careful)
    [row] = rows(batch)
    why = "We hold this link on another record."
    related = [{"record_id": held, "control_number": "t1", "why": why}]
    assert reports.line(row)["related"] == related

    [line] = csv.DictReader(io.StringIO(b"".join(reports.as_csv(batch)).decode()))
    assert [(name, line[name]) for name in ("sure", "related", "related_why")] == [
        ("sure", "false"),
        ("related", str(held)),
        ("related_why", why),
    ]
    answer = client_of(librarian).get(f"/api/v1/batches/{batch.pk}/records/1").json()
    assert answer["related"] == answer["evidence"]["related"] == related

    tried = typed(careful, incoming=f"245 $aSalt roads\n{LINK}")
    for response in (
        librarian_client.get(batch.get_absolute_url()),
        librarian_client.get(row.get_absolute_url()),
        librarian_client.post(reverse("admin:matching_matcher_try"), tried),
    ):
        assert ">Tide tables</a>" in response.text
        assert why in response.text

    catalog.remove(held)
    assert "has since been removed" in librarian_client.get(row.get_absolute_url()).text


def test_the_same_link_with_the_same_title_says_both(catalog, careful):
    catalog.add(book(LINK))
    [row] = rows(stage(book(LINK, number="v1"), rule=careful))
    assert row.reason == "same_link"
    assert row.explanation == "We hold this link on another record. That record has the same title."


def test_a_contradicted_repeat_only_may_repeat(careful, librarian, librarian_client):
    batch = stage(edition("2nd ed."), edition("3rd ed."), rule=careful)
    assert outcomes(batch) == ["new", "near_repeat"]
    doubtful = rows(batch)[1]
    assert doubtful.explanation == (
        "May repeat record 1 of this file. "
        "They differ in edition: that one has “2nd ed.” and this one “3rd ed.”."
    )
    page = librarian_client.get(doubtful.get_absolute_url()).text
    assert "which it may repeat" in page
    assert "Earlier record:</span> 2nd" in page
    assert "Repeats record" not in page
    answer = client_of(librarian).get(f"/api/v1/batches/{batch.pk}/records/2").json()
    assert (answer["repeats"], answer["may_repeat"]) == (1, True)


def test_a_sure_repeat_is_a_duplicate_even_of_two_earlier_records(careful):
    batch = stage(*(edition("2nd ed.", f"500 $aCopy {n}") for n in range(3)), rule=careful)
    assert outcomes(batch) == ["new", "duplicate", "duplicate"]
    assert rows(batch)[2].explanation == "Repeats record 1 of this file."


def test_a_doubtful_repeat_does_not_hide_a_doubtful_candidate(catalog, careful, librarian_client):
    catalog.add(edition("2nd ed."))
    batch = stage(edition("3rd ed."), edition("4th ed."), rule=careful)
    assert outcomes(batch) == ["borderline", "borderline"]
    assert "May repeat record 1" in librarian_client.get(rows(batch)[1].get_absolute_url()).text


def test_the_api_keeps_every_part_of_a_rule(careful, librarian):
    api = client_of(librarian)
    read = api.get("/api/v1/rules/TEST").json()
    assert (read["identified_by"], read["find_related"]) == (["key"], True)
    api.put("/api/v1/rules/TEST", read | {"allow_habits": True}, "application/json")
    before = careful.dump()
    careful.refresh_from_db()
    assert careful.dump() == before | {"allow_habits": True}
