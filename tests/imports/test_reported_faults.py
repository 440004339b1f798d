"""Faults that users of other systems have reported, each taken through a whole import."""

import pytest

from catalog.models import RecordVersion
from imports import jobs
from imports.commit import committing
from imports.commit.forecast import forecast
from imports.intake import receiving
from imports.models import Action, ImportSettings
from imports.refusal import Refusal
from imports.review import decisions
from imports.staging import pipeline
from matching.models import Matcher
from records.record import Record
from tests.builders import book, isbn
from tests.fixtures import as_file, commit, outcomes, revert, rows, stage

ONE = isbn(1)


def overlaid(catalog, existing, incoming):
    record_id = catalog.add(book(*existing, isbn=ONE))
    commit(stage(book(*incoming, isbn=ONE)))
    return catalog[record_id]


def test_a_record_twice_in_one_file_is_added_once_and_flagged(catalog):
    batch = stage(book(isbn=ONE, number="v1"), book(isbn=ONE, number="v1"))
    assert outcomes(batch) == ["new", "duplicate"]
    assert commit(batch) == {"added": 1, "waiting": 1}


def test_a_repeat_is_noticed_without_an_001(catalog):
    assert outcomes(stage(book(isbn=ONE), book("500 $aCopy 2.", isbn=ONE))) == ["new", "duplicate"]


def test_a_file_loaded_twice_adds_nothing_the_second_time(catalog):
    file = [book("952 $aMAIN$9771", "999 $c7$d7", isbn=ONE), book("952 $pB1", isbn=isbn(2))]
    commit(first := stage(*file))
    second = stage(*file)
    assert second.earlier_copy() == first
    assert commit(second) == {"unchanged": 2}


def test_two_vendors_links_are_both_kept(catalog):
    result = overlaid(catalog, ["856 40$uhttps://a.example/1"], ["856 40$uhttps://b.example/1"])
    assert result.values("856", "u") == ["https://a.example/1", "https://b.example/1"]


def test_several_matches_never_mean_add(catalog):
    catalog.add(book(isbn=ONE), book(isbn=ONE))
    assert commit(stage(book(isbn=ONE), on_match="add")) == {"waiting": 1}


def test_local_fields_are_kept_and_losses_are_previewed(catalog):
    catalog.add(book("504 $aIndex.", "590 $aGift.", "949 $aMAIN", isbn=ONE))
    batch = stage(book(isbn=ONE))
    assert [(each.tag, each.records) for each in forecast(batch).losses] == [("504", 1)]
    commit(batch)
    assert catalog[1] == book("590 $aGift.", "949 $aMAIN", isbn=ONE)


def test_overlaying_twice_doubles_nothing(catalog):
    incoming = ["007 cr", "856 40$uhttps://a.example/1", "856 40$uhttps://a.example/2"]
    assert overlaid(catalog, ["007 cr"], incoming) == book(*incoming, isbn=ONE)
    assert commit(stage(book(*incoming, isbn=ONE))) == {"unchanged": 1}


def test_a_protected_field_survives_a_record_that_lacks_it(catalog):
    assert overlaid(catalog, ["590 $aSigned."], ["520 $aNew."]).values("590", "a") == ["Signed."]


def test_subfields_keep_their_order(catalog):
    subject = "650 #0$aOwls$xFolklore$0sh1"
    assert overlaid(catalog, ["650 #0$aOwls"], [subject]) == book(subject, isbn=ONE)


def test_a_locked_record_refuses_overlay(catalog):
    catalog.lock(catalog.add(book(isbn=ONE)))
    batch = stage(book("520 $aNew.", isbn=ONE))
    with pytest.raises(Refusal, match="locked"):
        decisions.decide(rows(batch)[0], Action.REPLACE, "ann")
    assert commit(batch) == {"waiting": 1}


def test_a_job_survives_the_loss_of_its_rule_and_fails_visibly_on_an_error(
    catalog, monkeypatch, librarian_client, django_capture_on_commit_callbacks
):
    settings = ImportSettings(rule=Matcher.by_code("ISBN"))
    job = receiving.receive(as_file(book(isbn=ONE)), "v.mrc", settings)
    Matcher.by_code("ISBN").delete()
    with monkeypatch.context() as patch:
        patch.setattr(pipeline, "_assessed", lambda *args: 1 / 0)
        jobs.run(job)
    address = job.batch.get_absolute_url()
    page = librarian_client.get(address).text
    assert "division by zero" in page
    assert "Try again" in page
    with django_capture_on_commit_callbacks(execute=True):
        librarian_client.post(f"{address}job/", {"retry": ""})
    assert outcomes(job.batch) == ["new"]


def test_a_commit_stopped_half_way_is_undone_completely(catalog):
    catalog.add(*(book(isbn=isbn(n)) for n in range(0, 1000, 2)))
    before = catalog.contents()
    batch = stage(*(book("520 $aNew.", isbn=isbn(n)) for n in range(1000)))
    stopped = jobs.run(jobs.approve(batch), lambda job: job.cursor and jobs.cancel(job))
    assert (stopped.state, stopped.cursor) == ("cancelled", committing.CHUNK)
    assert catalog.contents() != before
    revert(batch)
    assert catalog.contents() == before


def test_a_bad_overlay_shows_who_and_when_and_comes_back(catalog):
    catalog.add(old := book("504 $aIndex.", isbn=ONE))
    commit(batch := stage(book(isbn=ONE)))
    version = RecordVersion.objects.latest("id")
    assert (version.person, version.batch_id) == ("tester", batch.pk)
    assert version.at >= batch.created_at
    assert Record.unpack(version.before) == old
    revert(batch)
    assert catalog[1] == old
