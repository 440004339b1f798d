import io
import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from imports import jobs
from imports.commit import cleaning, reverting
from imports.commit.forecast import forecast
from imports.intake import receiving
from imports.models import Action, Batch, ImportSettings, ModificationTemplate, OverlaySet, Profile
from imports.refusal import Refusal
from imports.review import decisions, editing
from matching.models import Matcher
from records.reading import read
from tests.builders import authority, book, isbn
from tests.fixtures import DAMAGED, as_file, commit, outcomes, revert, rows, stage
from tests.ils.steps import load, mark_of

ONE, TWO = isbn(1), isbn(2)


def url(name, *args):
    return reverse(f"admin:imports_batch_{name}", args=args)


def listed(client, batch, **query):
    lines = client.get(url("change", batch.pk), query).context["rows"]
    return [line.staged.position for line in lines]


def downloaded(client, batch, what, **query):
    return b"".join(client.get(url("download", batch.pk, what), query).streaming_content)


def records_in(data):
    return [entry.record for entry in read(io.BytesIO(data))]


@pytest.fixture
def batch(catalog):
    """An overlay that loses a 504, one that changes nothing, a tie, a new record, a damaged one."""
    catalog.add(book("504 $aIndex.", isbn=ONE), book(isbn=TWO), *[book(isbn=isbn(3))] * 2)
    return stage(
        book("520 $aNew.", isbn=ONE),
        book(isbn=TWO),
        book(isbn=isbn(3), number="v3"),
        book(title="Les Misérables", isbn=isbn(4)),
        DAMAGED,
    )


@pytest.mark.parametrize(
    ("query", "positions"),
    [
        ({"outcome": "matched"}, [1, 2]),
        ({"low": 1000, "high": 1000}, [1, 2, 3]),
        ({"low": 1001}, []),
        ({"text": "MISERABLES"}, [4]),
        ({"text": "v3"}, [3]),
        ({"show": "losing"}, [1]),
        ({"show": "waiting"}, [3, 5]),
    ],
)
def test_a_batch_is_filtered(batch, staff_client, query, positions):
    assert listed(staff_client, batch, **query) == positions


def test_the_forecast_is_what_commit_then_does(batch):
    told = forecast(batch)
    assert (told.added, told.replaced, told.unchanged, told.waiting) == (1, 1, 1, 2)
    assert commit(batch) == {"added": 1, "replaced": 1, "unchanged": 1, "waiting": 2}


def test_a_bulk_decision_follows_the_filter_and_never_settles_a_tie(batch, librarian_client):
    address = url("decide_all", batch.pk)
    librarian_client.post(f"{address}?show=losing", {"action": "ignore"})
    librarian_client.post(address, {"action": "replace"})
    assert [row.decision for row in rows(batch)] == ["ignore", "replace", "", "", ""]
    assert rows(batch)[0].decided_by == "librarian"
    assert rows(batch)[0].decided_at
    librarian_client.post(address, {"action": "withdraw", "confirmed": ""})
    assert not any(row.decision for row in rows(batch))


def test_single_fields_are_kept_and_dropped(batch, catalog, librarian_client):
    page = librarian_client.get(url("record", batch.pk, 1)).text
    ticked = dict(re.findall(r'name="(keep|drop)" value="(\w+)"', page))
    shown = librarian_client.post(url("compare", batch.pk, 1), {"target": 1, **ticked})
    assert "would change nothing" in shown.text
    decision = {"action": "replace", "target": 1, "keep": ticked["keep"]}
    librarian_client.post(url("decide", batch.pk, 1), decision)
    assert forecast(batch).losses == []
    commit(batch)
    assert catalog[1] == book("504 $aIndex.", "520 $aNew.", isbn=ONE)


def test_any_catalogue_record_can_be_found_and_overlaid(batch, catalog, librarian_client):
    wanted = catalog.add(book(title="Miserables, abridged"))
    assert (
        f"target={wanted}"
        in librarian_client.get(url("find", batch.pk, 4), {"find": "abridged"}).text
    )
    assert (
        "Falls short" in librarian_client.get(url("record", batch.pk, 4), {"target": wanted}).text
    )
    librarian_client.post(url("decide", batch.pk, 4), {"action": "replace", "target": wanted})
    commit(batch)
    assert catalog[wanted].first("245", "a") == "Les Misérables"


def test_a_damaged_record_is_mended_and_matched(catalog, librarian_client):
    catalog.add(book(isbn=ONE))
    batch = stage(book(title="Tides"), DAMAGED)
    refused = librarian_client.post(url("edit", batch.pk, 2), {"text": "=245  10$aKept\n=2 oops"})
    assert "Line 2" in refused.text
    assert "$aKept" in refused.text
    librarian_client.post(url("edit", batch.pk, 2), {"text": f"=020  \\\\$a{ONE}\n=245  10$aSalt"})
    assert outcomes(batch) == ["new", "matched"]
    assert rows(batch)[1].edited_by == "librarian"


def test_what_can_be_made_out_of_a_damaged_record_is_laid_out():
    raw = as_file(book(number="v1")).read().replace(b"245", b"2\xff5")
    assert editing.salvage(raw).splitlines()[1:] == ["=001  v1", "=???  10$aSalt roads"]


def test_an_edit_makes_and_unmakes_repeats_further_down_the_file(catalog):
    batch = stage(book(isbn=ONE), book(isbn=ONE, number=2), book(isbn=TWO, number=3))
    assert outcomes(batch) == ["new", "duplicate", "new"]
    editing.edit(rows(batch)[0], f"020 $a{TWO}", "ann")
    assert outcomes(batch) == ["new", "new", "duplicate"]


def test_a_much_thinner_record_is_held_for_review(catalog):
    notes = [f"5{n}0 $aA long note about the book, number {n}." for n in range(9)]
    catalog.add(book(*notes, *(f"650 #0$aSubject {n}" for n in range(8)), isbn=ONE))
    assert outcomes(stage(book(isbn=ONE))) == ["poorer"]


def test_items_are_added_and_a_duplicate_barcode_costs_only_that_item(catalog):
    catalog.add(book("952 $pOLD", isbn=ONE), book("952 $pTAKEN", isbn=TWO))
    batch = stage(book("952 $pNEW", "952 $pTAKEN", isbn=ONE), book("952 $pNEW", isbn=isbn(3)))
    assert commit(batch) == {"replaced": 1, "added": 1, "items": 1, "items_left_out": 2}
    assert catalog[1].values("952", "p") == ["OLD", "NEW"]
    assert catalog[3].values("952", "p") == []
    assert "TAKEN" in rows(batch)[0].item_notes


def test_a_batch_that_skips_matches_still_brings_their_items_but_a_person_s_skip_does_not(catalog):
    catalog.add(book(isbn=ONE), book(isbn=TWO))
    incoming = [book("520 $aNew.", f"952 $pB{n}", isbn=isbn(n)) for n in (1, 2)]
    batch = stage(*incoming, on_match="ignore")
    decisions.decide(rows(batch)[1], Action.IGNORE, "ann")
    commit(batch)
    assert catalog.contents() == {1: book("952 $pB1", isbn=ONE), 2: book(isbn=TWO)}
    assert revert(batch) == {"restored": 1}


def test_one_record_is_undone_and_stays_out(batch, catalog):
    commit(batch)
    reverting.revert_one(rows(batch)[0], "ann")
    assert commit(batch) == {"ignored": 1, "waiting": 2}
    assert catalog[1] == book("504 $aIndex.", isbn=ONE)
    catalog.put(5, book(title="Edited"))
    with pytest.raises(Refusal, match="changed or locked since"):
        reverting.revert_one(rows(batch)[3], "ann")


def test_a_profile_brings_its_rule_template_and_overlay_set(
    catalog, staff_client, django_capture_on_commit_callbacks
):
    catalog.add(book("022 $a0378-5955", "590 $aLocal."))
    template = ModificationTemplate.objects.create(name="Move ISSN")
    template.steps.create(action="move_field", tag="922", to_tag="022")
    profile = Profile.objects.create(
        name="Weekly",
        rule=Matcher.by_code("ISSN"),
        template=template,
        overlay_set=OverlaySet.objects.get(name="Replace everything"),
    )
    file = SimpleUploadedFile("weekly.mrc", as_file(book("922 $a0378-5955")).read())
    with django_capture_on_commit_callbacks(execute=True):
        staff_client.post(url("add"), {"file": file, "profile": profile.pk})
    OverlaySet.objects.get(name="Replace everything").rules.all().delete()
    assert commit(Batch.objects.get()) == {"replaced": 1}
    assert catalog[1] == book("022 $a0378-5955")


def test_results_carry_our_record_number_and_only_new_items(catalog, staff_client):
    load(book("952 $pOLD$97", "999 $c42$d42", isbn=ONE))
    batch = stage(book("952 $pNEW", "999 $c7$d7", isbn=ONE), book("999 $c8$d8", isbn=TWO))
    commit(batch)
    expected = [book("952 $pNEW", "999 $c42$d42", isbn=ONE), book(mark_of(2), isbn=TWO)]
    for to in ("marc", "marcxml"):
        assert records_in(downloaded(staff_client, batch, "results", to=to)) == expected


def test_authority_results_carry_our_001_or_none(catalog, staff_client):
    load(authority("001 17", "150 $aOwls"))
    incoming = [authority("001 sh1", "150 $aOwls."), authority("001 sh2", "003 DLC", "150 $aBats")]
    commit(batch := stage(*incoming, rule="AUTHORITY"))
    assert records_in(downloaded(staff_client, batch, "results")) == [
        authority("001 17", "035 $ash1", "150 $aOwls."),
        authority("035 $a(DLC)sh2", mark_of(2), "150 $aBats"),
    ]


def test_our_own_export_gives_a_new_record_its_number(catalog):
    commit(stage(book("999 $c8$d8", isbn=ONE)))
    commit(stage(book("999 $c43$d43", isbn=ONE), own_records=True))
    assert catalog[1].values("999", "c") == ["43"]


def test_rejects_come_back_as_they_came_and_the_report_suits_excel(batch, staff_client):
    commit(batch)
    assert downloaded(staff_client, batch, "damaged") == DAMAGED
    left = records_in(downloaded(staff_client, batch, "not-imported"))
    assert left == [book(isbn=isbn(3), number="v3")]
    report = downloaded(staff_client, batch, "report")
    assert report.startswith(b"\xef\xbb\xbfposition,")
    assert "Les Misérables".encode() in report


def test_a_result_too_long_for_iso_2709_is_reported_not_dropped(catalog, staff_client):
    commit(batch := stage(book(f"500 $a{'x' * 10_000}"), format="marcxml"))
    response = staff_client.get(url("download", batch.pk, "results"), follow=True)
    assert "1 of the records do not fit" in response.text


def test_a_cleaned_batch_can_be_undone_but_not_approved(batch, catalog, staff_client):
    before = catalog.contents()
    commit(batch)
    cleaning.clean(batch)
    assert (batch.records.count(), batch.parts.count()) == (0, 0)
    assert "Cleaned on" in staff_client.get(url("change", batch.pk)).text
    with pytest.raises(Refusal, match="has been cleaned"):
        jobs.approve(batch)
    revert(batch)
    assert catalog.contents() == before


def test_a_runaway_pattern_fails_the_job_with_a_message(catalog):
    template = ModificationTemplate.objects.create(name="Greedy")
    template.steps.create(action="update_field", tag="245", subfield="a", pattern="(a|aa)+$")
    file = as_file(book(title="a" * 60 + "!"))
    job = jobs.run(receiving.receive(file, "v.mrc", ImportSettings(template=template)))
    assert job.state == "failed"
    assert job.error.startswith("Record 1: ")
    assert "Greedy" in job.error
