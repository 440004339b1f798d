import pytest
from django.urls import reverse

from imports.models import OverlaySet
from records.text import from_text
from tests.builders import isbn
from tests.fixtures import stage
from tests.imports.overlay.test_sets import form, opened, page_of

pytestmark = pytest.mark.django_db

OURS = f"020 $a{isbn(1)}\n245 10 $aSalt roads\n590 $aSigned copy"
INCOMING = f"020 $a{isbn(1)}\n245 10 $aSalt roads\n520 $aA summary"
PAIR = {"ours": OURS, "incoming": INCOMING}


def preview(client, data, *saved):
    return client.post(reverse("admin:imports_overlayset_preview", args=saved), data)


def fates(response):
    return {line.field.tag: line.effect for line in response.context["lines"]}


def test_unsaved_field_rules_decide_the_preview_and_are_named(librarian_client):
    kept = preview(librarian_client, form(tag="59X") | PAIR)
    assert fates(kept) == {"520": "added", "590": "kept"}
    assert [line.rule for line in kept.context["lines"]] == ["", "Protect: 59X"]
    refusing = form(tag="520") | PAIR
    assert fates(preview(librarian_client, refusing)) == {"520": "refused", "590": "removed"}
    assert fates(preview(librarian_client, refusing | {"rules-0-DELETE": "on"}))["520"] == "added"


def test_it_starts_on_a_matched_pair_from_a_recent_batch(librarian_client, catalog):
    untouched = opened(librarian_client, page_of("Keep local work"))
    assert "Find or paste two records" in preview(librarian_client, untouched).text
    catalog.add(from_text(OURS))
    stage(from_text(INCOMING))
    assert fates(preview(librarian_client, untouched)) == {"520": "added", "590": "kept"}


def test_a_faulty_field_rule_or_record_is_named(librarian_client):
    assert "for 65 is left out" in preview(librarian_client, form(tag="65") | PAIR).text
    assert "Line 1" in preview(librarian_client, PAIR | {"ours": "Salt roads"}).text


def test_staff_preview_the_saved_set(staff_client):
    pk = OverlaySet.objects.get(name="Keep local work").pk
    assert f"/{pk}/preview/" in staff_client.get(page_of("Keep local work")).text
    assert fates(preview(staff_client, PAIR, pk))["590"] == "kept"
