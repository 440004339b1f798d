"""A title list adds its links, and never a description."""

import io

import pytest

from imports.intake import receiving
from imports.models import ImportSettings
from matching.models import Matcher
from tests.builders import isbn
from tests.feeds.steps import links, sold, take
from tests.fixtures import commit, finish, outcomes
from tests.ils.steps import load

pytestmark = pytest.mark.django_db

FULL = sold("a", 1, "520 $aSummary", "650 $aSalt")


def listed(*titles, **settings):
    lines = ["publication_title\tprint_identifier\tonline_identifier\ttitle_url\ttitle_id"]
    lines += [f"Salt roads\t\t{isbn(n)}\t{url}\t{key}" for n, url, key in titles]
    chosen = ImportSettings(rule=Matcher.by_code("ISBN"), **settings)
    return finish(
        receiving.receive(io.BytesIO("\n".join(lines).encode()), "list.txt", chosen)
    ).batch


@pytest.mark.parametrize("collection", ["", "K"])
def test_a_match_gains_only_the_link(catalog, collection):
    load(FULL)
    batch = listed((1, "https://k.example/1", "k1"), collection=collection)
    assert outcomes(batch) == ["matched"]
    commit(batch)
    assert links(catalog[1]) == [*links(FULL), "https://k.example/1"]
    assert (catalog[1].leader, catalog[1].texts("245")) == (FULL.leader, FULL.texts("245"))


def test_a_list_keeps_its_links_up_to_date_and_withdraws_them(catalog):
    load(FULL)
    commit(
        listed((1, "https://k.example/1", "k1"), (2, "https://k.example/2", "k2"), collection="K")
    )
    commit(listed((1, "https://k.example/new", "k1"), collection="K", complete=True))
    assert [links(each) for each in catalog.contents().values()] == [
        [*links(FULL), "https://k.example/new"]
    ]


def test_a_list_leaves_its_own_vendors_description_alone(catalog):
    take("A", FULL)
    commit(listed((1, "https://books.a.example/new/1", "a1"), collection="A"))
    assert (links(catalog[1]), catalog[1].values("520", "a")) == (
        ["https://books.a.example/new/1"],
        ["Summary"],
    )


def test_a_full_record_replaces_one_made_from_a_list(catalog):
    commit(listed((1, "https://k.example/1", "k1"), collection="K"))
    take("A", FULL)
    assert (catalog[1].values("520", "a"), len(links(catalog[1]))) == (["Summary"], 2)


def test_a_list_cut_short_in_its_last_link_withdraws_nothing(catalog):
    def staged(text):
        chosen = ImportSettings(collection="K", complete=True)
        return finish(receiving.receive(io.BytesIO(text.encode()), "list.csv", chosen)).batch

    text = "Title,eISBN,URL\r\n"
    text += f"Owls,{isbn(1)},https://k.example/214\r\nBats,{isbn(2)},https://k.example/215\r\n"
    commit(staged(text))
    assert outcomes(staged(text[: text.index("/214") + 2])) == ["cut_short", "unread"]
