"""The home page gives each role what it can do, and shows the rest as a colleague's."""

from feeds.models import Collection, Feed
from imports import jobs
from imports.duplicates import deciding, searching
from imports.intake import receiving
from imports.models import Action
from imports.review import decisions
from matching.models import Matcher
from tests.builders import book, isbn
from tests.fixtures import as_file, commit, finish, rows, stage


def lists(client):
    context = client.get("/").context
    return [[task.text for task in context[name]] for name in ("own_tasks", "other_tasks")]


def test_a_batch_is_on_the_list_until_it_has_gone_back(staff_client, librarian_client):
    held = as_file(book(isbn=isbn(1), number="a"), book(isbn=isbn(1), number="b"))
    finish(receiving.receive_catalog(held, "ours.mrc"))
    batch = stage(book(isbn=isbn(1)), book(isbn=isbn(2)))
    assert lists(librarian_client) == [["1 record needs review."], []]
    assert lists(staff_client) == [[], ["1 record needs review."]]
    decisions.decide(rows(batch)[0], Action.ADD, "bob")
    assert lists(librarian_client) == [["2 records are ready to import."], []]
    commit(batch)
    waiting = [["2 records wait to go back to the library system."], []]
    assert lists(librarian_client) == lists(staff_client) == waiting


def test_duplicates_are_to_be_reviewed_and_then_merged(catalog, librarian_client):
    catalog.add(book(isbn=isbn(1), number="a"), book(isbn=isbn(1), number="b"))
    search = finish(searching.start(Matcher.by_code("ISBN"), "bob")).batch
    assert lists(librarian_client)[0][0] == "1 group of duplicates needs review."
    deciding.accept_sure(search, "bob")
    assert "1 group is ready to merge." in lists(librarian_client)[0]


def test_a_stopped_upload_is_for_whoever_sent_it(staff, staff_client, librarian_client):
    jobs.cancel(receiving.receive(as_file(book()), "vendor.mrc", user=staff))
    stopped = ["Somebody stopped its job before the end."]
    assert (lists(staff_client), lists(librarian_client)) == ([stopped, []], [[], stopped])


def test_a_feeds_trouble_goes_to_whoever_can_mend_it(
    staff_client, librarian_client, administrator_client
):
    salt = Collection.named("Salt")
    Feed.objects.create(name="A new one", collection=salt)
    broken = Feed.objects.create(name="Broken", collection=salt, address="salt")
    broken.files.create(name="a.mrc", size=1, state="failed")
    failed, unset = "1 file could not be taken.", "It has no address yet."
    assert lists(administrator_client) == [[failed, unset], []]
    assert lists(librarian_client) == [[failed], [unset]]
    assert lists(staff_client) == [[], [failed, unset]]
