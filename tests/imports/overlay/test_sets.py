from dataclasses import replace
from pathlib import Path

import lxml.html
import pytest
from django.urls import reverse

from config import schema
from imports.models import OverlaySet
from imports.shipped import install_overlay_sets
from imports.shipped_overlay_sets import KEEP_LOCAL_WORK, SHIPPED_SETS
from records.merging.policies.overlay import overlay
from records.merging.rules import PRESETS, PROTECT, Condition, OverlayRules, Preset, Rule, When
from records.record import Flavour, RecordType
from tests.builders import marc
from tests.fixtures import stage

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
    assert OverlaySet.objects.get(is_default=True).name == "Keep local work"


def opened(client, url):
    """What the page's form would send untouched."""
    page = lxml.html.fromstring(client.get(url).text)
    return dict(page.get_element_by_id("overlayset_form").form_values())


def page_of(name):
    return reverse("admin:imports_overlayset_change", args=[OverlaySet.objects.get(name=name).pk])


def test_a_new_set_starts_from_the_default(admin_client):
    url = reverse("admin:imports_overlayset_add")
    admin_client.post(url, opened(admin_client, url) | {"name": "Ours"})
    made = OverlaySet.objects.get(name="Ours")
    assert made.value() == replace(KEEP_LOCAL_WORK, name="Ours")
    assert not made.is_default


@pytest.mark.parametrize(
    "edit", [{"rules-0-tag": "08X"}, {"rules-0-DELETE": "on"}, {"keep_leader": "on"}]
)
def test_a_stale_form_is_refused_and_can_be_saved_as_a_copy(admin_client, edit):
    url = page_of("Keep local work")
    tab = opened(admin_client, url)
    assert admin_client.post(url, tab | edit).status_code == 302
    first = OverlaySet.default_rules()
    late = tab | {"rules-1-tag": "98X"}
    assert "Somebody has changed this set" in admin_client.post(url, late).text
    admin_client.post(url, late | {"name": "Mine", "_saveasnew": "1"})
    assert OverlaySet.default_rules() == first != KEEP_LOCAL_WORK
    assert OverlaySet.objects.get(name="Mine").value().rules[1].tag == "98X"


FIRST_RELEASE = OverlayRules(
    "Keep local work",
    (
        Rule("09X", PROTECT),
        Rule("9XX", PROTECT),
        Rule("*", PROTECT, Condition(When.HAS, "5"), Flavour.MARC21),
        Rule("*", PROTECT, Condition(When.HAS, "5"), Flavour.UNIMARC),
        Rule("856", PRESETS[Preset.ADD_AND_APPEND]),
        *(Rule(tag, PROTECT, None, Flavour.MARC21) for tag in ("59X", "69X")),
        *(Rule(tag, PROTECT, None, Flavour.MARC21, RecordType.AUTHORITY) for tag in ("001", "003")),
        *(Rule(tag, PROTECT, None, Flavour.UNIMARC) for tag in ("001", "X9X")),
        *(
            Rule(tag, PRESETS[Preset.ADD_NEW], None, Flavour.PICA)
            for tag in ("001@", "001A", "003@")
        ),
    ),
)


@pytest.fixture
def old_set():
    held = OverlaySet.objects.get(name="Keep local work")
    held.description = "Takes the incoming description. Keeps local fields, and links from both."
    held.shipped_version = ""
    held.become(FIRST_RELEASE)
    return held


def test_an_upgrade_replaces_a_set_that_was_never_edited(old_set):
    install_overlay_sets()
    upgraded = OverlaySet.objects.get(pk=old_set.pk)
    assert upgraded.value() == KEEP_LOCAL_WORK
    assert upgraded.is_default
    assert upgraded.new_version is None


def test_an_edited_set_is_left_alone_and_offered_the_new_version(old_set, admin_client):
    old_set.rules.create(tag="500")
    edited = old_set.value()
    install_overlay_sets()
    assert OverlaySet.default_rules() == edited
    assert "Take the new version" in admin_client.get(page_of(old_set.name)).text

    url = reverse("admin:imports_overlayset_new_version", args=[old_set.pk])
    assert "Take the new version" not in admin_client.post(url, follow=True).text
    assert OverlaySet.default_rules() == KEEP_LOCAL_WORK
    assert OverlaySet.objects.get(name="Keep local work (our edit)").value().rules == edited.rules


def test_staff_cannot_take_the_new_version(old_set, staff_client):
    url = reverse("admin:imports_overlayset_new_version", args=[old_set.pk])
    assert staff_client.post(url).status_code == 403
    assert OverlaySet.default_rules() == FIRST_RELEASE


def test_a_later_release_upgrades_the_set_again(monkeypatch):
    shipped = SHIPPED_SETS["Only add"]
    later = replace(shipped, rules=replace(shipped.rules, rules=(Rule("500", PROTECT),)))
    monkeypatch.setitem(SHIPPED_SETS, "Only add", later)
    install_overlay_sets()
    assert OverlaySet.objects.get(name="Only add").value() == later.rules


def test_a_change_to_the_shipped_sets_starts_an_upgrade(monkeypatch):
    before, read = schema._defaults_name(), Path.read_bytes
    monkeypatch.setattr(
        Path, "read_bytes", lambda path: read(path) + b"#" * ("overlay" in path.name)
    )
    assert schema._defaults_name() != before


def test_a_batch_from_the_first_release_overlays_as_it_did():
    dump = {"name": FIRST_RELEASE.name, "rules": [rule.dump() for rule in FIRST_RELEASE.rules]}
    existing = marc("001 a", "035 $a(A)1", "650 $aOwls$94", "852 $bRARE")
    incoming = marc("001 b", "650 $aOwls$97")
    assert overlay(existing, incoming, OverlayRules.load(dump)) == incoming


def test_a_batch_keeps_the_institution_codes_it_was_staged_with(settings):
    settings.DOVETAIL_INSTITUTION_CODES = ["XxU"]
    batch = stage(marc("245 $aSalt roads"))
    settings.DOVETAIL_INSTITUTION_CODES = []
    assert batch.overlay_rules == replace(KEEP_LOCAL_WORK, institutions=("XxU",))
