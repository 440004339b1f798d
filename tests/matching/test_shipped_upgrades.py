"""What a release with other shipped rules does to the stored ones."""

from dataclasses import replace

import pytest
from django.urls import reverse

from catalog.models import Index
from config.backups.restoring import in_use
from matching.models import Matcher
from matching.rules import shipped
from matching.rules.rule import Matchpoint
from tests.builders import book
from tests.fixtures import stage
from tests.rules import point, rule

pytestmark = pytest.mark.django_db


@pytest.fixture
def release(monkeypatch):
    """Upgrade to a release in which the rule ISBN has these changes."""
    rules = dict(shipped.shipped_rules())
    monkeypatch.setattr(shipped, "shipped_rules", lambda: rules)

    def upgrade(**changes):
        changed = replace(rules["isbn"], **changes)
        rules[changed.code.lower()] = changed
        shipped.install_rules()

    return upgrade


def stored():
    return Matcher.by_code("ISBN")


def edit(**changes):
    matcher = stored()
    matcher.become(replace(matcher.rule, **changes)).store("ida")


def address(name, *args):
    return reverse(f"admin:matching_matcher_{name}", args=[stored().pk, *args])


def offer(client):
    """The form on the page that offers the new version."""
    context = client.get(address("new_version")).context
    return {"revision": context["matcher"].revision, "version": context["version"].digest}


def test_an_unedited_rule_follows_each_release_and_keeps_its_history(release):
    release(threshold=900)
    release(threshold=800)
    release()
    history = stored().revisions.order_by("number")
    assert [each.rule.threshold for each in history] == [1000, 900, 800]
    assert history.last().note == "Replaced by an upgrade of Dovetail"
    assert not in_use()


def test_a_batch_keeps_the_rule_that_it_was_matched_with(release):
    batch = stage(book())
    release(threshold=900)
    batch.refresh_from_db()
    assert (batch.rule.threshold, stored().threshold) == (1000, 900)


def test_a_rule_that_was_edited_and_then_restored_counts_as_unedited(release, librarian_client):
    edit(description="Mine")
    librarian_client.post(address("restore", 1))
    release(threshold=900)
    assert (stored().threshold, stored().revision) == (900, 4)


def test_going_back_to_the_old_version_is_not_overruled(release, librarian_client):
    release(threshold=900)
    librarian_client.post(address("restore", 1))
    release()
    assert shipped.new_version(stored()) is None
    release(threshold=800)
    assert stored().threshold == 1000
    assert shipped.new_version(stored()).rule.threshold == 800


def test_the_librarys_own_rule_with_a_shipped_code_is_left_alone(release):
    stored().delete()
    rule(point("issn"), code="ISBN").store()
    release(threshold=900)
    assert stored().rule.index_names == ["issn"]
    assert shipped.new_version(stored()) is None


def test_a_deleted_or_renamed_rule_does_not_come_back(release):
    edit(code="MINE")
    release(threshold=900)
    assert not Matcher.objects.filter(code="ISBN").exists()
    assert Matcher.by_code("MINE").threshold == 1000


def test_an_edited_rule_is_left_and_its_new_version_offered(release, librarian_client):
    edit(description="Mine")
    assert "new version" not in librarian_client.get(address("change")).text
    release(threshold=900)
    assert (stored().description, stored().threshold) == ("Mine", 1000)
    for page in (address("change"), reverse("admin:matching_matcher_changelist")):
        assert address("new_version") in librarian_client.get(page).text
    comparison = librarian_client.get(address("new_version")).text
    assert "<ins>Threshold: 900</ins>" in comparison
    assert "<ins>Description: Mine</ins>" in comparison

    librarian_client.post(address("new_version"), offer(librarian_client))
    taken = stored().revisions.latest("number")
    assert (taken.number, taken.person, stored().threshold) == (3, "librarian", 900)
    release(threshold=800)
    assert stored().threshold == 800


@pytest.mark.parametrize("meanwhile", ["an edit", "an upgrade"])
def test_a_stale_page_takes_nothing(release, librarian_client, meanwhile):
    edit(description="Mine")
    release(threshold=900)
    form = offer(librarian_client)
    (edit if meanwhile == "an edit" else release)(description="Later")
    response = librarian_client.post(address("new_version"), form, follow=True)
    assert "Not taken" in response.text
    assert stored().threshold == 1000


def test_staff_may_compare_but_not_take(release, staff_client):
    edit(description="Mine")
    release(threshold=900)
    assert staff_client.post(address("new_version"), offer(staff_client)).status_code == 403


def test_a_version_that_needs_a_deleted_index_waits_for_it(release, librarian_client):
    needy = (Matchpoint("vendor", 1000),)
    release(matchpoints=needy)
    release(code="VENDOR")
    assert stored().revision == 1
    assert "no index named “vendor”" in librarian_client.get(address("new_version")).text

    Index.objects.create(name="vendor", label="vendor", marc21="035$a")
    release()
    assert stored().rule.matchpoints == Matcher.by_code("VENDOR").rule.matchpoints == needy
