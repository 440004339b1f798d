import pytest
from django.urls import reverse

from imports.models import OverlaySet
from imports.overlaying.shipped import KEEP_LOCAL_WORK, install_overlay_sets

pytestmark = pytest.mark.django_db


def form(**rule):
    rows = {"TOTAL_FORMS": 1, "INITIAL_FORMS": 0}
    rows |= {f"0-{name}": value for name, value in ({"preset": "protect"} | rule).items()}
    return {"name": "Ours", "is_default": "on"} | {f"rules-{k}": v for k, v in rows.items()}


def test_the_shipped_default_is_stored_whole_and_stands_in_once_deleted():
    assert OverlaySet.objects.get(is_default=True).value() == KEEP_LOCAL_WORK
    OverlaySet.objects.all().delete()
    install_overlay_sets()
    assert not OverlaySet.objects.exists()
    assert OverlaySet.default_rules() == KEEP_LOCAL_WORK


def test_a_new_default_takes_over_and_is_put_in_words(admin_client):
    data = form(tag="65X", preset="custom", may_append="on", when="indicator2", text="7")
    page = admin_client.post(reverse("admin:imports_overlayset_add"), data, follow=True)
    assert "Only append: 65X with second indicator 7." in page.text
    assert OverlaySet.objects.get(is_default=True).name == "Ours"


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ({"tag": "65"}, "names no tag"),
        ({"tag": "001", "preset": "add_and_append"}, "cannot be appended to"),
        ({"tag": "650", "when": "has"}, "Give one subfield code"),
        ({"tag": "650", "subfield": "5"}, "Choose a condition"),
        ({"tag": "650", "preset": "unknown"}, "Select a valid choice"),
    ],
)
def test_a_faulty_rule_is_explained_and_not_saved(admin_client, rule, message):
    assert message in admin_client.post(reverse("admin:imports_overlayset_add"), form(**rule)).text
    assert not OverlaySet.objects.filter(name="Ours").exists()


def test_save_as_new_copies_a_set(admin_client):
    original = OverlaySet.objects.get(name="Only add")
    data = form(tag="*", preset="add_and_append", id=original.rules.get().pk)
    data |= {"rules-INITIAL_FORMS": 1, "_saveasnew": "1"}
    admin_client.post(reverse("admin:imports_overlayset_change", args=[original.pk]), data)
    assert OverlaySet.objects.get(name="Ours").value().rules == original.value().rules != ()
