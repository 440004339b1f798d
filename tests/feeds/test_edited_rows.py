"""An edit to a collection's staged record is ours, and not what the vendor sent."""

import pytest

from imports.models import ModificationTemplate
from imports.review import editing
from records.modification.step import Verb
from tests.feeds.steps import sold, take
from tests.fixtures import commit, outcomes, rows, stage

TYPO = sold("a", 1, "520 $aA history of slat.")


@pytest.fixture(params=["new", "member", "with a template"])
def settings(request, catalog):
    """Those of the collection's files, once the typo has been corrected and imported."""
    settings = {}
    if request.param == "member":
        take("A", sold("a", 1))
    if request.param == "with a template":
        settings["template"] = ModificationTemplate.objects.create(name="Note")
        settings["template"].steps.create(action=Verb.ADD, tag="506", subfield="a", value="Ours.")
    batch = stage(TYPO, collection="A", **settings)
    [row] = rows(batch)
    editing.edit(row, editing.as_text(row).replace("slat", "salt"), "ann")
    commit(batch)
    assert catalog[1].values("520", "a") == ["A history of salt."]
    return settings


def test_the_correction_stays_when_the_same_file_comes_again(catalog, settings):
    before = catalog[1]
    assert commit(stage(TYPO, collection="A", **settings)) == {"unchanged": 1}
    assert catalog[1] == before


def test_it_stays_when_the_vendor_changes_something_else(catalog, settings):
    take("A", sold("a", 1, "520 $aA history of slat.", "650 #0$aSalt"), **settings)
    assert catalog[1].values("520", "a") == ["A history of salt."]
    assert catalog[1].values("650", "a") == ["Salt"]


def test_a_person_decides_when_the_vendor_changes_that_field(settings):
    batch = stage(sold("a", 1, "520 $aA new history of slat."), collection="A", **settings)
    assert outcomes(batch) == ["field_disputed"]
