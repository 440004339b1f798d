"""Losses between features, each staged and committed."""

import pytest

from imports.duplicates import deciding
from imports.intake import receiving
from imports.models import Batch, ImportSettings
from tests.builders import book, field
from tests.cases import FOLDER, records
from tests.feeds.steps import edit, take
from tests.fixtures import commit, finish, outcomes, stage
from tests.ils.steps import load
from tests.imports.duplicates.test_journey import run

pytestmark = pytest.mark.django_db


def case(name, *files):
    return [each for file in files for each in records(f"merging/{name}", f"{file}.mrk")]


def test_a_kept_field_keeps_its_own_provenance(catalog):
    ours, theirs = case("link-8-provenance", "catalogue", "incoming")
    load(ours)
    assert commit(stage(theirs, rule=None)) == {"replaced": 1}
    made = {f.values("8")[0]: f.values("ac") for f in catalog[1].fields if f.tag == "883"}
    assert [made[each] for each in catalog[1].values("084", "8")] == [
        ["maschinell gebildet", "0,41"]
    ]
    assert [made[each] for each in catalog[1].values("650", "8")] == [["intellektuell"]] * 2
    assert len(catalog[1].texts("883")) == 3
    assert commit(stage(theirs, rule=None)) == {"unchanged": 1}


@pytest.mark.parametrize("collection", ["", "V"])
def test_our_link_note_stays_beside_a_lists_coverage(catalog, collection):
    load(*case("list-local-link-note", "catalogue"))
    listed = FOLDER / "merging/list-local-link-note/list.tsv"
    settings = ImportSettings(collection=collection, complete=bool(collection))
    with listed.open("rb") as stream:
        batch = finish(receiving.receive(stream, listed.name, settings)).batch
    assert outcomes(batch) == ["matched"]
    commit(batch)
    coverage, ours = catalog[1].values("856", "z")
    assert ("1997" in coverage, ours) == (True, "Campus users only")
    assert len(catalog[1].texts("856")) == 1


@pytest.mark.parametrize("rule", [None, "KohaBiblio"])
@pytest.mark.parametrize("link", ["/b/2", "/b/1"], ids=["another link", "the same link"])
def test_a_number_given_to_a_like_title_goes_to_review(catalog, rule, link):
    chemistry, sociology = case("number-reused", "month1", "month2")
    take("A", chemistry, rule=rule)
    sociology = type(sociology)(sociology.text.replace("/b/2", link))
    assert outcomes(take("A", sociology, rule=rule)) == ["other_title"]
    assert catalog[1] == chemistry


def test_a_vendors_full_stop_does_not_cost_our_authority_link(catalog):
    first, second = case("full-stop", "month1", "month2")
    take("A", first)
    edit(catalog, 1, ["650 #0$aSalt$94"], ["650 #0$aSalt"])
    assert outcomes(take("A", second)) == ["matched"]
    assert catalog[1].texts("650") == [field("650 #0$aSalt.$94").text]
    take("A", first)
    assert catalog[1].texts("650") == [field("650 #0$aSalt$94").text]


def test_a_first_version_does_not_double_a_heading_that_we_have_linked(catalog):
    load(*case("full-stop", "month1"))
    edit(catalog, 1, ["650 #0$aSalt$0(A)123456$94"], ["650 #0$aSalt"])
    take("A", *case("full-stop", "month2"))
    assert catalog[1].texts("650") == [field("650 #0$aSalt.$0(A)123456$94").text]


def test_both_upcs_outlast_a_merge_of_duplicates(catalog):
    load(*case("two-upcs", "catalogue"))
    batch = Batch.objects.get(pk=run("duplicates", "--rule", "ISBN")["batch"])
    deciding.accept_sure(batch, "tester")
    commit(batch)
    [kept] = catalog.contents().values()
    assert sorted(kept.values("024", "a")) == ["012345678905", "036000291452"]


def test_a_bound_with_stays_though_no_institution_code_is_set(catalog):
    ours, theirs = case("bound-with", "catalogue", "incoming")
    load(ours)
    assert commit(stage(theirs, rule=None)) == {"replaced": 1}
    assert catalog[1].values("773", "w") == ["(OurLib)4402"]


def test_a_vendor_may_withdraw_the_host_link_that_it_gave(catalog):
    take("A", book("773 $w(Press)1", number="a1"))
    take("A", book(number="a1"))
    assert not catalog[1].texts("773")
