"""Vendors that renumber, repeat themselves and break off, and files taken out of order."""

import io

import pytest

from imports.intake import receiving
from imports.models import Action, ImportSettings
from imports.review import decisions
from tests.builders import book, isbn
from tests.feeds.steps import edit, link, links, memberships, sold, take
from tests.fixtures import as_file, commit, finish, outcomes, stage
from tests.ils.steps import load

pytestmark = pytest.mark.django_db


def test_a_number_is_the_same_with_or_without_its_agency(catalog):
    take("A", book(number="0012", title="Salt roeds"))
    take("A", book("003 OCoLC", number="0012"), rule="ISSN")
    assert (catalog[1].first("245", "a"), len(memberships())) == ("Salt roads", 1)


@pytest.mark.parametrize(
    ("numbers", "complete", "outcome"),
    [((None, None), False, "matched"), ("xy", True, "matched"), ("xy", False, "renumbered")],
)
def test_a_title_under_a_new_number_takes_its_own_place(catalog, numbers, complete, outcome):
    take("A", book(link("a", 1), number=numbers[0], isbn=isbn(1)))
    later = book(link("a", 1, "new"), number=numbers[1], isbn=isbn(1))
    batch = stage(later, collection="A", complete=complete)
    assert outcomes(batch) == [outcome]
    for row in batch.records.filter(outcome="review"):
        decisions.decide(row, Action.REPLACE, "tester")
    commit(batch)
    assert (links(catalog[1]), len(memberships())) == (["https://books.a.example/new/1"], 1)


def test_two_titles_can_share_a_record(catalog):
    titles = [book(link("a", n), number=f"v{n}", isbn=isbn(1)) for n in (1, 2)]
    take("A", titles[0])
    take("A", *titles, complete=True)
    assert commit(stage(*titles, collection="A", complete=True)) == {"unchanged": 2}
    assert len(links(catalog[1])) == 2


def test_what_the_set_protected_of_the_vendors_is_no_edit_of_ours(catalog):
    take("A", sold("a", 1, "955 $ax"))
    take("A", sold("a", 1, "955 $ay"))
    take("A", sold("a", 1), deletes=True)
    assert catalog.contents() == {}


def test_fields_that_say_the_same_all_follow(catalog):
    def version(path, *lines):
        address = f"$uhttps://a.example/{path}"
        return book(f"856 40{address}$zFull text", f"856 42$3Cover{address}", *lines, number="a1")

    take("A", version("old", "520 $aTwice", "520 $aTwice"))
    take("A", version("new"))
    assert catalog[1] == version("new")


def test_our_note_stays_with_its_volume(catalog):
    def version(*paths):
        return book(
            *(f"856 $3Vol. {n}$uhttps://a.example/{p}" for n, p in enumerate(paths, 1)), number="a1"
        )

    take("A", version("v1", "v2"))
    second = "856 $3Vol. 2$uhttps://a.example/v2"
    edit(catalog, 1, [f"{second}$zPages missing"], [second])
    take("A", version("9f3k2", "1a8v1"))
    assert catalog[1].texts("856")[1].endswith("1a8v1\x1fzPages missing")


def test_a_links_note_that_both_changed_goes_to_a_person(catalog):
    def line(note):
        return f"{link('a', 1)}$z{note}"

    take("A", book(line("One user"), number="a1"))
    edit(catalog, 1, [line("One user at a time")], [line("One user")])
    batch = stage(book(line("Unlimited"), number="a1"), collection="A")
    assert outcomes(batch) == ["field_disputed"]
    assert decisions.decide_all(batch, batch.records.all(), Action.REPLACE, "tester").unfit == 1
    decisions.decide(batch.records.get(), Action.REPLACE, "tester")
    commit(batch)
    assert catalog[1].values("856", "z") == ["Unlimited"]


def test_a_new_first_heading_comes_first(catalog):
    take("A", sold("a", 1, "650 $aTides"))
    take("A", sold("a", 1, "650 $aMills", "650 $aTides"))
    assert catalog[1].values("650", "a") == ["Mills", "Tides"]


def test_a_link_with_our_parameter_is_withdrawn(catalog):
    take("A", sold("a", 1))
    edit(catalog, 1, [link("a", 1) + "?inst=42"], [link("a", 1)])
    take("A", sold("a", 1), deletes=True)
    assert links(catalog[1]) == []


@pytest.mark.parametrize(
    ("cut", "reasons"), [(8, ["cut_short", "unread"]), (0, ["matched", "record_goes"])]
)
def test_a_text_file_that_breaks_off_withdraws_nothing(catalog, cut, reasons):
    take("A", sold("a", 1), sold("a", 2))
    text = as_file(sold("a", 1), format="mrk").read().rstrip()
    settings = ImportSettings(collection="A", complete=True)
    job = receiving.receive(io.BytesIO(text[: len(text) - cut]), "set.mrk", settings)
    assert outcomes(finish(job).batch) == reasons


@pytest.mark.parametrize("in_order", [True, False])
def test_a_title_that_comes_and_goes_between_approvals_waits(catalog, in_order):
    take("A", sold("a", 1))
    february = stage(sold("a", 2), collection="A")
    march = stage(sold("a", 1), collection="A", complete=True)
    first, last = (february, march) if in_order else (march, february)
    commit(first)
    assert commit(last)["waiting"] == 1
    assert outcomes(last)[-1] == ("joined_since" if in_order else "later_file")


def test_a_title_adopted_untouched_gets_its_link_later(catalog):
    load(book(isbn=isbn(1), title="Salt roads 1"))
    take("A", sold("a", 1), on_match="ignore")
    assert (links(catalog[1]), len(memberships())) == ([], 1)
    take("A", sold("a", 1))
    assert links(catalog[1]) == links(sold("a", 1))


def test_another_collections_record_is_not_removed_with_the_rest(catalog):
    take("A", sold("a", 1))
    batch = stage(sold("a", 1), collection="Mistyped", deletes=True)
    assert decisions.decide_all(batch, batch.records.all(), Action.REMOVE, "tester").done == 0
