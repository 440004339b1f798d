import pytest

from imports.models import Action
from imports.review import decisions
from tests.builders import authority, book, field, isbn
from tests.feeds.steps import edit, link, links, memberships, sold, take
from tests.fixtures import commit, outcomes, revert, rows, stage
from tests.ils.steps import load

pytestmark = pytest.mark.django_db

PROXY = "https://proxy.example/login?url="


def test_a_member_is_found_by_its_number_whatever_the_rule(catalog):
    take("A", sold("a", 1))
    assert outcomes(stage(sold("a", 1, "520 $aNew"), rule="ISSN", collection="a ")) == ["matched"]


def test_only_what_the_vendor_changed_is_applied(catalog):
    take("A", sold("a", 1, "520 $aSummary", "650 $aMills", "650 $aTides"))
    take("B", sold("b", 1, "520 $aAnother summary"))
    edit(catalog, 1, add=["650 $aLocal history"], remove=["650 $aTides"])
    take("A", sold("a", 1, "650 $aMills", "650 $aTides", "655 $aEssays", path="new"))
    assert links(catalog[1]) == ["https://books.a.example/new/1", "https://books.b.example/t/1"]
    assert catalog[1].values("650", "a") == ["Mills", "Local history"]
    assert (catalog[1].texts("520"), catalog[1].values("655", "a")) == ([], ["Essays"])


def test_a_protected_field_stays_protected(catalog):
    take("A", sold("a", 1, "590 $aOld", "050 $aQA1"))
    take("A", sold("a", 1, "590 $aNew", "591 $aMore"))
    assert [catalog[1].values(tag, "a") for tag in ("050", "590", "591")] == [["QA1"], ["Old"], []]


def test_a_new_link_keeps_our_proxy_and_note(catalog):
    take("A", sold("a", 1))
    edit(catalog, 1, [f"856 40$u{PROXY}https://books.a.example/t/1$zSign in"], [link("a", 1)])
    take("A", sold("a", 1, path="new"))
    expected = field(f"856 40$u{PROXY}https://books.a.example/new/1$zSign in")
    assert catalog[1].texts("856") == [expected.text]


@pytest.mark.parametrize("theirs", [["520 $aA summary, revised."], []])
@pytest.mark.parametrize("ours_stands", [True, False])
def test_a_field_that_both_changed_goes_to_a_person(catalog, theirs, ours_stands):
    take("A", sold("a", 1, "520 $aA sumary."))
    edit(catalog, 1, ["520 $aA summary."], ["520 $aA sumary."])
    update = sold("a", 1, *theirs, path="new")
    batch = stage(update, collection="A")
    assert outcomes(batch) == ["field_disputed"]
    choices = {"keep": [field("520 $aA summary.")], "drop": list(map(field, theirs))}
    decisions.decide(rows(batch)[0], Action.REPLACE, "tester", **choices if ours_stands else {})
    commit(batch)
    expected = ["520 $aA summary."] if ours_stands else theirs
    assert catalog[1].texts("520") == [field(line).text for line in expected]
    assert links(catalog[1]) == ["https://books.a.example/new/1"]
    assert commit(stage(update, collection="A")) == {"unchanged": 1}


def test_a_heading_that_was_ours_first_outlasts_the_vendors(catalog):
    take("A", sold("a", 1))
    edit(catalog, 1, ["650 $aMills"])
    take("A", sold("a", 1, "650 $aMills"))
    take("A", sold("a", 1))
    assert catalog[1].values("650", "a") == ["Mills"]


def test_adopting_keeps_what_a_cataloguer_added(catalog):
    load(sold("a", 1, "520 $aOld", "650 $aMills", "650 $aLocal history"))
    take("A", sold("a", 1, "520 $aOld", "650 $aMills."))
    assert catalog[1].values("650", "a") == ["Mills.", "Local history"]
    take("A", sold("a", 1, "650 $aMills."))
    assert (catalog[1].texts("520"), len(catalog[1].texts("650"))) == ([], 2)


def test_an_item_comes_once_however_often_the_title_does(catalog):
    take("A", sold("a", 1, "952 $aWEB$yEB"))
    edit(catalog, 1, ["952 $00$aWEB$bWEB$yEB$97"], ["952 $aWEB$yEB"])
    take("A", sold("a", 1, "520 $aNew", "952 $aWEB$yEB"))
    assert len(catalog[1].texts("952")) == 1


@pytest.mark.parametrize("now", ["952 $yEB$g12", "952 $yEB$g10$zNote", "952 $yEB$g10$pB1"])
def test_a_changed_item_without_a_barcode_is_reported_and_not_doubled(catalog, now):
    take("A", sold("a", 1, "952 $yEB$g10"))
    batch = take("A", sold("a", 1, now))
    assert catalog[1].texts("952") == [field("952 $yEB$g10").text]
    assert "left out: 952 $yEB $g1" in rows(batch)[0].item_notes


def test_a_further_item_comes_beside_a_changed_one(catalog):
    take("A", sold("a", 1, "952 $aWEB$yEB$g10"))
    take("A", sold("a", 1, "952 $aMAIN$yBK$g30", "952 $aWEB$yEB$g12"))
    assert catalog[1].values("952", "g") == ["10", "30"]


def test_an_item_with_a_barcode_is_updated_if_the_batch_says_so(catalog):
    take("A", sold("a", 1, "952 $pB1$g10"))
    batch = take("A", sold("a", 1, "952 $pB1$g12"), item_action="replace")
    assert (catalog[1].values("952", "g"), rows(batch)[0].item_notes) == (["12"], "")


def test_a_number_that_is_now_another_titles_is_not_followed(catalog):
    take("A", sold("a", 1))
    other = book("003 a", link("a", 9), number="a1", title="Cooking with cheese", isbn=isbn(9))
    assert outcomes(stage(other, collection="A")) == ["other_title"]


def test_one_number_twice_in_a_file_is_one_member(catalog):
    twin = book("003 a", number="a1", title="Cooking with cheese")
    assert outcomes(take("A", sold("a", 1), twin)) == ["new", "same_number"]


def test_a_merged_oclc_record_is_the_same_member(catalog):
    take("A", book("003 OCoLC", link("a", 1), number="ocm00000011"))
    batch = take("A", book("003 OCoLC", "019 $a11", link("a", 1), number="22"), complete=True)
    assert (outcomes(batch), [each[1] for each in memberships()]) == (["matched"], ["22"])
    revert(batch)
    assert [each[1] for each in memberships()] == ["11"]


def test_an_older_file_approved_after_a_newer_one_waits(catalog):
    take("A", sold("a", 1), sold("a", 2))
    older = stage(sold("a", 1, "520 $aOld"), collection="A", complete=True)
    take("A", sold("a", 1), sold("a", 2), complete=True)
    assert commit(older) == {"waiting": 2}
    assert outcomes(older) == ["later_file"] * 2


def test_a_record_removed_here_is_not_brought_back_unasked(catalog):
    take("A", sold("a", 1))
    catalog.remove(1)
    assert outcomes(stage(sold("a", 1), collection="A")) == ["member_gone"]


def test_an_unchanged_member_waits_for_nobody_even_if_locked(catalog):
    take("A", sold("a", 1))
    batch = stage(sold("a", 1), collection="A", complete=True)
    edit(catalog, 1, ["650 $aMills"])
    catalog.lock(1)
    assert commit(batch) == {"unchanged": 1}


def test_the_review_page_says_whose_each_field_is(catalog, staff_client):
    take("A", sold("a", 1))
    take("B", sold("b", 1))
    edit(catalog, 1, ["650 $aMills"])
    [row] = rows(stage(sold("a", 1, path="new"), collection="A"))
    text = staff_client.get(row.get_absolute_url()).text
    for words in ("From A<", "From B<", "From A, B<", "Ours, not a collection"):
        assert words in text


def test_an_authority_number_that_is_another_headings_waits(catalog):
    take("A", authority("001 n1", "100 1#$aVane, Ida"), rule=None)
    batch = stage(authority("001 n1", "100 1#$aQuill, Nora"), collection="A", rule=None)
    assert outcomes(batch) == ["other_title"]
