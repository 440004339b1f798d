import pytest
from django.urls import reverse

from feeds.collections import overview
from feeds.models import Collection
from imports import jobs
from imports.commit.cleaning import clean
from imports.duplicates import deciding, searching
from imports.models import Action, Batch
from imports.refusal import Refusal
from imports.review import decisions
from matching.models import Matcher
from records.record import Field
from tests.builders import book, field
from tests.feeds.steps import edit, link, links, memberships, sold, take
from tests.fixtures import DAMAGED, commit, finish, outcomes, revert, stage
from tests.ils.steps import load, refresh, results

pytestmark = pytest.mark.django_db


def withdraw(collection, *numbers):
    return take(collection, *(book(number=n, title=None) for n in numbers), deletes=True)


def test_a_record_that_is_the_collections_alone_goes(catalog):
    take("A", sold("a", 1))
    assert outcomes(withdraw("A", "a1", "a9")) == ["record_goes", "new"]
    assert (catalog.contents(), memberships()) == ({}, [])


@pytest.mark.parametrize("line", ["650 $aMills", "952 $aCPL$yBK", "856 $uhttps://ours.example/1"])
def test_a_record_with_anything_of_ours_loses_only_the_link_and_number(catalog, line):
    take("A", sold("a", 1, "520 $aSummary"))
    edit(catalog, 1, [line])
    assert outcomes(withdraw("A", "a1")) == ["record_stays"]
    assert [each.tag for each in catalog[1].fields] == ["020", "245", "520", line[:3]]


@pytest.mark.parametrize(
    ("edited", "outcome"), [("", "record_goes"), ("100", "record_stays"), ("020", "record_stays")]
)
def test_an_edit_in_the_library_system_keeps_the_record(catalog, edited, outcome):
    take("A", sold("a", 1, "100 $aVane, Ida"))
    [sent] = results()
    fields = [Field(f.tag, f.text + "\x1fqmore") if f.tag == edited else f for f in sent.fields]
    refresh(sent.with_fields([*fields, field("999 $c7$d7")]))
    assert outcomes(withdraw("A", "a1")) == [outcome]


def test_an_adopted_record_stays(catalog):
    load(sold("a", 1))
    take("A", sold("a", 1))
    withdraw("A", "a1")
    assert links(catalog[1]) == []


def test_a_shared_record_stays_until_both_have_withdrawn_it(catalog):
    take("A", sold("a", 1))
    alone = catalog[1]
    take("B", sold("b", 1))
    withdraw("B", "b1")
    assert links(catalog[1]) == links(alone)
    assert "b1" not in catalog[1].text
    withdraw("A", "a1")
    assert catalog.contents() == {}


def test_a_link_under_a_proxys_host_name_goes_too(catalog):
    take("A", sold("a", 1))
    edit(catalog, 1, ["856 40$uhttps://books-a-example.proxy.library.example/t/1"], [link("a", 1)])
    withdraw("A", "a1")
    assert links(catalog[1]) == []


@pytest.mark.parametrize(
    ("added", "removed", "stays"),
    [
        (link("a", 1, path="mended"), [link("a", 1)], False),
        (link("a", 1, path="guide"), [], True),
        (link("b", 1), [link("a", 1)], True),
    ],
    ids=["corrected", "beside it", "at another host"],
)
def test_a_link_that_we_corrected_goes_but_one_of_our_own_stays(catalog, added, removed, stays):
    take("A", sold("a", 1))
    edit(catalog, 1, [added], removed)
    withdraw("A", "a1")
    assert catalog[1].texts("856") == ([field(added).text] if stays else [])


def test_a_member_is_followed_into_the_record_that_it_was_merged_into(catalog):
    load(sold("b", 1, "500 $aFuller", "952 $aCPL$yBK"))
    take("A", sold("a", 1), rule="ISSN")
    search = finish(searching.start(Matcher.by_code("ISBN"), "tester")).batch
    deciding.accept_sure(search, "tester")
    finish(jobs.approve(search))
    assert len(links(catalog[1])) == 2
    withdraw("A", "a1")
    assert links(catalog[1]) == ["https://books.b.example/t/1"]


@pytest.mark.parametrize(
    ("lacking", "extra", "reason"),
    [(10, [], "record_goes"), (11, [], "truncated"), (1, [DAMAGED], "unread")],
)
def test_a_set_that_may_be_cut_short_is_held(catalog, lacking, extra, reason):
    titles = [sold("a", n) for n in range(20)]
    take("A", *titles)
    batch = stage(*titles[lacking:], *extra, collection="A", complete=True)
    assert outcomes(batch)[-lacking:] == [reason] * lacking
    assert commit(batch).get("withdrawn", 0) == (lacking if reason == "record_goes" else 0)


def test_held_withdrawals_can_be_accepted_all_at_once(catalog):
    titles = [sold("a", n) for n in range(12)]
    take("A", *titles)
    edit(catalog, 1, ["650 $aMills"])
    batch = stage(titles[-1], collection="A", complete=True)
    assert decisions.decide_all(batch, batch.records.all(), Action.REMOVE, "tester").done == 11
    assert commit(batch)["withdrawn"] == 11
    assert (list(catalog.contents()), links(catalog[1])) == ([1, 12], [])


def test_a_record_that_another_collection_has_joined_meanwhile_is_not_removed(catalog):
    take("A", sold("a", 1), sold("a", 2))
    batch = stage(sold("a", 2), collection="A", complete=True)
    take("B", sold("a", 1))
    assert commit(batch) == {"unchanged": 1, "waiting": 1}


def test_the_whole_collection_is_withdrawn_and_comes_back_even_after_cleaning(
    catalog, librarian_client
):
    clean(take("A", *(sold("a", n) for n in range(12))))
    take("B", sold("b", 1))
    before, collection = (catalog.contents(), memberships()), Collection.named("A")
    found = overview.overlap(collection)
    assert (found.titles, found.only_here, found.others) == (12, 11, [(Collection.named("B"), 1)])
    assert "Salt roads 1" in librarian_client.get(collection.get_absolute_url(), {"q": "salt"}).text
    librarian_client.post(reverse("admin:feeds_collection_withdraw", args=[collection.pk]))
    batch = finish(Batch.objects.first().last_job).batch
    assert commit(batch) == {"withdrawn": 12}
    assert [links(each) for each in catalog.contents().values()] == [
        ["https://books.b.example/t/1"]
    ]
    clean(batch)
    revert(batch)
    assert (catalog.contents(), memberships()) == before


def test_an_adoption_that_changed_nothing_is_undone_after_what_built_on_it(catalog):
    load(sold("a", 1))
    first, second = take("A", sold("a", 1)), take("A", sold("a", 1, path="new"))
    assert revert(first) == {"conflicts": 1}
    revert(second)
    assert (revert(first), memberships()) == ({}, [])


def test_a_complete_set_needs_a_collection(catalog):
    with pytest.raises(Refusal, match="Name the collection"):
        stage(sold("a", 1), complete=True)


def test_the_api_lists_and_withdraws(catalog, librarian_client):
    take("A", sold("a", 1))
    [listed] = librarian_client.get("/api/v1/collections").json()["items"]
    address = f"/api/v1/collections/{listed['id']}"
    titles = librarian_client.get(f"{address}/titles").json()["items"]
    assert (listed["only_here"], titles) == (1, [{"key": "a1", "record_id": 1, "brought": True}])
    started = librarian_client.post(f"{address}/withdraw").json()
    assert outcomes(finish(Batch.objects.get(pk=started["id"]).last_job).batch) == ["record_goes"]


def test_two_collections_share_the_record_that_their_duplicates_became(catalog):
    take("A", sold("a", 1))
    take("B", sold("b", 1), on_match="add")
    search = finish(searching.start(Matcher.by_code("ISBN"))).batch
    deciding.accept_sure(search, "ann")
    commit(search)
    for collection in Collection.objects.all():
        found = overview.overlap(collection)
        assert (found.titles, found.only_here, [n for _other, n in found.others]) == (1, 0, [1])
