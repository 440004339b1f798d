"""What is left in a batch, its reasons, and deciding on several records at once."""

import re
from importlib import import_module
from types import SimpleNamespace

import pytest
from django.apps import apps
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import translation
from django.utils.html import strip_tags

from imports.models import Action
from imports.review import causes, decisions
from tests.api.conftest import client_of, failure
from tests.builders import book, isbn
from tests.fixtures import DAMAGED, commit, rows, stage
from tests.imports.test_screens import url

TITLES = ["Salt roads", "Winter bees", "Harbour lights", "A field of flax", "Night trains"]
DATE = "borderline:date"


def edition(n, year=2001, pages=200):
    return book(
        f"260 $aLeeds :$bVane Press,$c{year}",
        f"300 $a{pages} p.",
        title=TITLES[n],
        author="Vane, Ida",
        isbn=isbn(n),
        year=year,
    )


def doubtful(catalog):
    """Three whose date differs, one whose extent does, a match, and a copy of that."""
    catalog.add(*map(edition, range(5)))
    later = [edition(n, year=2011 + n) for n in range(3)]
    return stage(*later, edition(3, pages=480), edition(4), edition(4), rule="STANDARD")


@pytest.fixture
def batch(catalog):
    return doubtful(catalog)


def words(response):
    return " ".join(strip_tags(response.text.replace("<", " <")).split())


def marks(response):
    return re.findall(r'name="record" value="([^"]+)"', response.text)


def group(client, batch, code=DATE):
    return client.get(url("reason", batch.pk), {"reason": code})


def decide(client, batch, ticked, action):
    address = f"{url('decide_ticked', batch.pk)}?reason={DATE}"
    return client.post(address, {"record": ticked, "action": action, "back": "group"}, follow=True)


def decided(batch):
    return {row.position: row.decision for row in rows(batch) if row.decision}


def grouped(batch):
    return [(each.cause.code, each.left) for each in causes.groups(batch)]


def test_records_are_grouped_by_what_differs_in_any_language(catalog):
    with translation.override("de"):
        batch = doubtful(catalog)
    assert grouped(batch) == [(DATE, 3), ("borderline:extent", 1), ("duplicate", 1)]


def test_grouping_is_one_query_that_reads_no_evidence(batch):
    with CaptureQueriesContext(connection) as queries:
        causes.groups(batch)
    assert ["_json" in query["sql"] for query in queries] == [False]


def test_an_earlier_releases_records_are_grouped_too(batch):
    expected = grouped(batch)
    for row in rows(batch):
        old = row.evidence_json.replace('"element":', '"label":')
        batch.records.filter(pk=row.pk).update(doubt="", evidence_json=old)
    migration = import_module("imports.migrations.0012_doubts_and_discards")
    migration.note_doubts(apps, SimpleNamespace(connection=connection))
    assert grouped(batch) == expected


def test_every_page_counts_what_is_left(batch, librarian_client):
    for row in rows(batch)[:3]:
        decisions.decide(row, Action.ADD, "bob")
    page = words(librarian_client.get(url("change", batch.pk)))
    assert "1 Needs review 3 of 4 decided" in page
    assert "1 record is left to review" in page
    assert "1 to review · 1 repeat · 4 to import" in words(librarian_client.get(url("changelist")))
    assert "1 record needs review." in words(librarian_client.get("/"))


def test_a_group_shows_ours_before_the_incoming_value(batch, staff_client):
    page = group(staff_client, batch)
    assert re.findall(r'class="dt-value">(\d+)', page.text) == [
        *("2001", "2011", "2001", "2012", "2001", "2013")
    ]
    assert "Record Ours Incoming" in words(page)
    assert not marks(page)


def test_one_decision_takes_exactly_the_ticked_records(batch, librarian_client):
    first, _unticked, third = marks(group(librarian_client, batch))
    after = decide(librarian_client, batch, [first, third], "replace")
    assert decided(batch) == {1: "replace", 3: "replace"}
    assert "2 of 3 decided" in words(after)
    after = decide(librarian_client, batch, marks(after), "add")
    assert "Next, 1 record: Like ours, but its extent differs." in words(after)
    commit(batch)
    assert [row.status for row in rows(batch)][:4] == ["replaced", "added", "replaced", ""]


def test_a_record_that_joins_the_group_meanwhile_is_not_decided(batch, librarian_client):
    decisions.decide(rows(batch)[0], Action.IGNORE, "bob")
    shown = marks(group(librarian_client, batch))
    decisions.take_back(rows(batch)[0])
    decide(librarian_client, batch, shown, "add")
    assert decided(batch) == {2: "add", 3: "add"}


def test_what_has_changed_since_the_page_was_shown_is_left_alone(batch, librarian_client):
    shown = marks(group(librarian_client, batch))
    decisions.decide(rows(batch)[0], Action.IGNORE, "bob")
    batch.records.filter(position=2).update(target_digest=1)
    after = decide(librarian_client, batch, shown, "replace")
    assert decided(batch) == {1: "ignore", 3: "replace"}
    assert "2 records were left alone" in after.text


def test_a_decision_is_taken_back_but_not_what_came_before_or_after(batch, librarian_client):
    decisions.decide(rows(batch)[3], Action.ADD, "librarian")
    after = decide(librarian_client, batch, marks(group(librarian_client, batch)), "ignore")
    assert "Take back your last decision (3 records)" in after.text
    [at] = re.findall(r'name="at" value="([^"]+)"', after.text)
    decisions.decide(rows(batch)[1], Action.REPLACE, "bob")
    back = librarian_client.post(url("take_back", batch.pk), {"at": at}, follow=True)
    assert "2 decisions were taken back." in back.text
    assert decided(batch) == {2: "replace", 4: "add"}


def test_ticked_rows_of_the_table_are_decided_and_taken_back(batch, librarian_client):
    table = f"{url('change', batch.pk)}?sort=-position"
    address = f"{url('decide_ticked', batch.pk)}?sort=-position"
    for action, expected in (("ignore", {5: "ignore", 6: "ignore"}), ("withdraw", {})):
        ticked = marks(librarian_client.get(table))[:2]
        assert librarian_client.post(address, {"record": ticked, "action": action}).url == table
        assert decided(batch) == expected


@pytest.mark.parametrize("ticked", [[], ["x"], ["1-stale"], ["9" * 5000], ["²-a", "\0"]], ids=len)
def test_nonsense_decides_nothing(batch, librarian_client, ticked):
    assert decide(librarian_client, batch, ticked, "add").status_code == 200
    assert librarian_client.post(url("take_back", batch.pk), {"at": ticked}).status_code == 302
    assert decided(batch) == {}


def test_a_group_offers_nothing_that_would_surely_make_duplicates(catalog, librarian_client):
    catalog.add(book(isbn=isbn(1), number="a"), book(isbn=isbn(1), number="b"))
    batch = stage(book(isbn=isbn(1)), book(isbn=isbn(2)), book(isbn=isbn(2)), DAMAGED)
    for code in ("tie", "duplicate", "invalid"):
        page = group(librarian_client, batch, code)
        assert re.findall(r'name="action" value="(\w+)"', page.text) == ["ignore"]


@pytest.mark.parametrize(
    ("query", "positions"),
    [
        ({"sort": "title"}, [4, 3, 5, 6, 1, 2]),
        ({"sort": "-year"}, [3, 2, 1, 4, 5, 6]),
        ({"sort": "outcome"}, [6, 5, 1, 2, 3, 4]),
        ({"sort": "data"}, [1, 2, 3, 4, 5, 6]),
        ({"reason": DATE, "sort": "-position"}, [3, 2, 1]),
        ({"reason": "duplicate"}, [6]),
    ],
)
def test_the_table_is_sorted_and_filtered_by_reason(batch, staff_client, query, positions):
    page = staff_client.get(url("change", batch.pk), query)
    assert [line.staged.position for line in page.context["rows"]] == positions


def test_the_table_gives_numbers_and_format(catalog, staff_client):
    batch = stage(book("300 $a1 online resource", isbn=f"{isbn(1)} (ebook)", number="v17"))
    assert f"v17 {isbn(1)} Book online" in words(staff_client.get(url("change", batch.pk)))


def test_the_api_lists_reasons_and_decides_by_one(batch, librarian):
    api, here = client_of(librarian), f"/api/v1/batches/{batch.pk}"
    for reason in ("date", "tie:date"):
        wrong = {"action": "add", "reason": reason}
        failure(api.post(f"{here}/decisions", wrong, "application/json"), 422)
    api.post(f"{here}/decisions", {"action": "add", "reason": DATE}, "application/json")
    assert api.get(f"{here}/reasons").json()[-1] == {
        "code": DATE,
        "label": "Like ours, but its date differs.",
        "records": 3,
        "left": 0,
    }
    assert api.get(here).json()["left"] == {"review": 1, "duplicate": 1, "invalid": 0, "ready": 4}
