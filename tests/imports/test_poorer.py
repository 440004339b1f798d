"""A poorer description does not replace ours unasked, and nothing an overlay does is hidden."""

import pytest
from django.urls import reverse
from lxml import html

from imports.models import Action
from imports.reports import lines
from imports.review import decisions
from tests import cases
from tests.builders import book, isbn
from tests.fixtures import commit, outcomes, rows, stage

ONE = isbn(1)


def staged(catalog, case, **settings):
    catalog.add(*cases.records(f"overlay/{case}", "catalogue.mrk"))
    return stage(*cases.records(f"overlay/{case}", "incoming.mrk"), **{"rule": None} | settings)


@pytest.mark.parametrize("rule", [None, "ISBN"])
@pytest.mark.parametrize(
    ("case", "named"), [("encoding-level", "encoding level"), ("parallel-record", "language")]
)
def test_a_poorer_record_waits_and_says_what_is_poorer(catalog, case, named, rule):
    batch = staged(catalog, case, rule=rule)
    assert named in " ".join(lines.line(rows(batch)[0])["poorer"])
    assert commit(batch) == {"waiting": 1}


def test_the_rule_is_still_sure_of_a_poorer_match(catalog):
    line = lines.line(rows(staged(catalog, "encoding-level"))[0])
    assert (line["outcome"], line["sure"]) == ("review", True)
    assert "poorer than ours: a lower encoding level" in line["reason"]


@pytest.mark.parametrize(("choice", "extent"), [("keep", "312 pages"), ("overlay", "312 Seiten")])
def test_an_upload_chooses_what_follows(catalog, choice, extent):
    batch = staged(catalog, "parallel-record", rule="ISBN", if_poorer=choice)
    assert (outcomes(batch), commit(batch)) == (["matched"], {"replaced": 1})
    assert catalog[1].first("300", "a").startswith(extent)
    assert "(OCoLC)1290000078" in catalog[1].values("035", "az")


def test_a_reviewer_can_keep_our_description_of_many_records_at_once(catalog):
    batch = staged(catalog, "parallel-record", rule="ISBN")
    assert decisions.decide_all(batch, batch.records.all(), Action.KEEP, "ann").done == 1
    assert "300" not in rows(batch)[0].replaced_tags
    commit(batch)
    assert catalog[1].values("650", "a") == ["Tide mills", "Water-power"]


def test_order_fields_that_are_left_out_are_reported(catalog, librarian_client):
    batch = staged(catalog, "order-9xx")
    left_out = lines.line(rows(batch)[0])["left_out"]
    assert [each["tag"] for each in left_out] == ["942", "949", "960", "961"]
    page = librarian_client.get(reverse("admin:imports_batch_approve", args=[batch.pk])).text
    assert "Rush for a reader" in page
    commit(batch)
    assert catalog[1].values("942", "c") == ["REF"]


def test_the_report_gives_replaced_and_removed_values(catalog):
    catalog.add(book("500 $aSigned.", "520 $aOld summary.", isbn=ONE))
    line = lines.line(rows(stage(book("520 $aNew summary.", isbn=ONE)))[0])
    assert line["removed"] == [{"tag": "500", "ours": "$aSigned.", "theirs": ""}]
    assert line["replaced"] == [
        {"tag": "520", "ours": "$aOld summary.", "theirs": "$aNew summary."}
    ]


def test_items_that_a_lock_keeps_out_get_a_note(catalog):
    catalog.lock(catalog.add(book(isbn=ONE)))
    batch = stage(book("952 $pX", isbn=ONE), on_match="ignore")
    commit(batch)
    assert "items were left out" in rows(batch)[0].item_notes
    assert catalog[1] == book(isbn=ONE)


@pytest.mark.parametrize(
    ("label", "expected"), [("ours", ["Old."]), ("theirs", ["New."]), ("both", ["Old.", "New."])]
)
def test_a_reviewer_chooses_ours_theirs_or_both(catalog, librarian_client, label, expected):
    catalog.add(book("520 $aOld.", isbn=ONE))
    [row] = rows(stage(book("520 $aNew.", isbn=ONE)))
    page = html.fromstring(librarian_client.get(row.get_absolute_url()).text)
    [radio] = page.xpath(f"//input[starts-with(@id, '{label}-')]")
    address = reverse("admin:imports_batch_decide", args=[row.batch_id, 1])
    librarian_client.post(
        address, {"action": "replace", "target": 1, radio.name: radio.get("value")}
    )
    commit(row.batch)
    assert sorted(catalog[1].values("520", "a")) == sorted(expected)


@pytest.mark.parametrize("source", [("001 a1", "003 VndA"), ("001 b2", "003 VndB")])
def test_after_an_overlay_either_source_finds_the_record_by_its_number(catalog, source):
    catalog.add(book("001 a1", "003 VndA", isbn=ONE))
    assert commit(stage(book("001 b2", "003 VndB", isbn=ONE), rule=None)) == {"replaced": 1}
    assert outcomes(stage(book(*source), rule=None)) == ["matched"]


def test_a_new_record_does_not_bring_another_systems_authority_links(catalog):
    commit(stage(book("650 #0$aTides.$977")))
    assert catalog[1] == book("650 #0$aTides.")


def test_a_poorer_record_is_first_offered_without_its_description(catalog, librarian_client):
    [row] = rows(staged(catalog, "parallel-record", rule="ISBN"))
    offers = [
        html.fromstring(librarian_client.get(row.get_absolute_url() + query).text).xpath(
            "//button[@aria-keyshortcuts='a']/@value"
        )
        for query in ("", "?keeping=0")
    ]
    assert offers == [["keep"], ["replace"]]


def test_the_script_of_a_field_that_cannot_repeat_cannot_either(catalog, librarian_client):
    def named(dates):
        return book(f"100 1#$6880-01$aLi, Bai{dates}", f"880 1#$6100-01$a李白{dates}", isbn=ONE)

    catalog.add(named(""))
    [row] = rows(stage(named("$d701-762")))
    page = html.fromstring(librarian_client.get(row.get_absolute_url()).text)
    assert page.xpath("//input[starts-with(@id, 'ours-')]")
    assert not page.xpath("//input[starts-with(@id, 'both-')]")
