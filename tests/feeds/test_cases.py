"""The reported cases of upkeep."""

import pytest

from tests.cases import records
from tests.feeds.steps import links, take
from tests.fixtures import commit, outcomes, rows, stage
from tests.ils.steps import load


def case(name):
    return [records(f"feeds/{name}", f"{file}.mrk") for file in ("catalogue", "incoming")]


def test_a_title_absent_from_a_complete_set_is_withdrawn(catalog):
    first, second = case("full-file-replace")
    take("A", *first, rule=None)
    counts = commit(stage(*second, rule=None, collection="A", complete=True))
    assert counts == {"unchanged": 1, "added": 1, "withdrawn": 1}
    assert [each.control_number for each in catalog.contents().values()] == ["va101", "va103"]


@pytest.mark.parametrize("how", ["no collection", "adopted now", "adopted before", "brought"])
def test_the_vendors_new_link_replaces_its_old_one(catalog, how):
    first, second = case("url-changed")
    if how != "brought":
        load(*first)
    if how in ("adopted before", "brought"):
        take("A", *first, rule=None)
    take("" if how == "no collection" else "A", *second, rule=None)
    assert links(catalog[1]) == ["https://books.vendor-a.example/t/101"]
    assert len(links(catalog[2])) == 1
    assert links(catalog[2]) == links(first[1])


def test_holdings_among_the_books_are_named_and_skipped(catalog, staff_client):
    held, incoming = case("holdings-interleaved")
    load(*held)
    batch = stage(*incoming, rule=None)
    assert outcomes(batch) == ["matched", "holdings", "new", "holdings", "holdings"]
    assert (batch.holdings(), rows(batch)[1].standing) == (3, "Holdings")
    assert "Holdings, skipped" in staff_client.get(batch.get_absolute_url()).text
    counts = commit(batch)
    assert (counts["added"], counts["ignored"], counts.get("waiting")) == (1, 3, None)
