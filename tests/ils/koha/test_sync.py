import pytest

from catalog.models import CatalogRecord, RecordVersion
from core.jobs import runner
from ils.connection import syncing
from ils.koha import changes, client, gaps, reading, source
from ils.models import Connection
from records import reading as files
from records.record import Flavour
from tests.builders import authority
from tests.ils.koha.steps import assert_in_step, edit_in_koha, held, livre, ours, sync, titled
from tests.ils.steps import load, refresh


@pytest.fixture
def small_pages(monkeypatch):
    for module in (reading, source, changes):
        monkeypatch.setattr(module, "RECORDS_PER_PAGE", 4)
    monkeypatch.setattr(client, "ROWS_PER_PAGE", 5)
    monkeypatch.setattr(gaps, "LISTED", 2)
    monkeypatch.setattr(gaps, "LONGEST_RUN", 9)


@pytest.fixture(params=["current", "old"])
def stocked(request, koha, small_pages):
    koha.old = request.param == "old"
    koha.load(*(held(n, f"952 $9{n}$aCPL$p300{n}$yBK") for n in range(1, 13)))
    koha.load(*(authority(f"001 {n}", f"150 $aTopic {n}") for n in range(1, 7)))
    assert sync() == {"added": 18}
    return koha


def test_a_sync_after_loading_kohas_sample_export_changes_nothing(koha, shared_data):
    with (shared_data / "samples/koha-biblios-with-items.xml.gz").open("rb") as stream:
        records = [entry.record for entry in files.read(stream)]
    koha.load(*records)
    load(*records)
    versions = RecordVersion.objects.count()
    assert sync(complete=True) == {}
    assert RecordVersion.objects.count() == versions


def test_an_export_after_a_sync_changes_nothing(koha):
    koha.load(held(1, "952 $91$aCPL$g9.50$p3001$yBK$kLocal"))
    sync()
    assert refresh(*koha.export()) == {"unchanged": 1}


def test_a_quiet_sync_reads_no_record(stocked, server):
    server.requests.clear()
    assert sync() == {}
    assert not [r for r in server.requests if "-in" in r.query.get("q", "") and "xml" in r.accept]


def test_an_edit_to_a_link_alone_is_seen_from_a_zone_west_of_greenwich(stocked):
    edit_in_koha(stocked, 7, "856 40$uhttps://example.org/")
    assert sync() == {"replaced": 1}
    assert_in_step(stocked)


def test_where_saves_cannot_be_listed_a_complete_sync_is_asked_for(koha):
    koha.old, koha.metadata_filter = True, False
    koha.load(held(1), held(2))
    sync()
    edit_in_koha(koha, 1, "856 40$uhttps://example.org/")
    edit_in_koha(koha, 2, "100 1#$aVane, Ida")
    assert sync() == {"replaced": 1}
    assert Connection.current().position["reconcile"]
    assert sync(complete=True) == {"replaced": 1}


def test_items_added_edited_moved_and_deleted_are_seen(stocked):
    stocked.add_item(1, home_library_id="FPL", item_type_id="BK")
    stocked.edit_item(2, callnumber="823 VAN")
    stocked.edit_item(3, biblio_id=4)
    del stocked.items[5], stocked.items[12]
    assert sync() == {"replaced": 6}
    assert_in_step(stocked)


def test_new_and_deleted_records_and_authorities_are_seen(stocked):
    stocked.save_biblio(titled(20))
    stocked.delete_biblio(1)
    stocked.delete_biblio(10)
    stocked.save_authority(authority("150 $aOwls"), kind="TOPIC_TERM")
    stocked.save_authority(authority("150 $aRenamed"), 2, "TOPIC_TERM")
    del stocked.authorities[4]
    assert sync() == {"added": 2, "removed": 3, "replaced": 1}
    assert_in_step(stocked)


def test_a_damaged_record_costs_only_itself_and_is_tried_again(stocked):
    for number in range(1, 13):
        edit_in_koha(stocked, number, "500 $aRevised")
    stocked.biblios[6].broken = True
    assert sync() == {"replaced": 11, "invalid": 1}
    assert "record 6 cannot be read" in Connection.current().problems[0]
    stocked.pass_time(days=3)
    sync()
    stocked.biblios[6].broken = False
    assert sync() == {"replaced": 1}
    assert_in_step(stocked)


def test_a_record_that_carries_no_number_or_anothers_is_filed_under_its_own(koha):
    koha.load(held(1), held(2), held(3))
    koha.biblios[1].record = titled(1, "999 $c3$d3")
    koha.biblios[2].record = titled(2)
    sync()
    assert [ours(n).title[-1] for n in (1, 2, 3)] == ["1", "2", "3"]


def test_host_items_and_item_fields_left_in_the_text_are_not_the_records_items(koha):
    koha.load(held(1, "952 $91$aCPL$yBK"))
    koha.save_biblio(titled(2, "773 0#$tSalt roads$91", "952 $aCPL$pGhost"))
    sync()
    assert not ours(2).record.texts("952")


def test_unimarc_items_keep_the_subfields_that_only_an_export_shows(koha):
    koha.flavour, koha.item_tag = Flavour.UNIMARC, "995"
    koha.load(livre(1, "001 1", "995 $20$52020-01-02$8ROM$91$bCPL$f3001$kOLD$o0$rLIV"))
    load(*koha.export())
    assert sync() == {}
    koha.edit_item(1, callnumber="NEW")
    assert sync() == {"replaced": 1}
    assert_in_step(koha)


@pytest.mark.parametrize("fault", [429, 503, "expired", "lost-reply"])
def test_a_passing_fault_does_not_stop_a_sync(koha, server, fault):
    koha.load(held(1, "952 $91$aCPL$yBK"))
    server.arrange(fault, "GET /items")
    assert sync() == {"added": 1}
    assert_in_step(koha)


def test_a_koha_that_has_lost_most_records_removes_none_unasked(koha):
    koha.load(*map(held, range(1, 31)))
    sync()
    koha.biblios.clear()
    job = runner.run(syncing.start("tester"))
    assert "lacks 30 of our 30" in job.error
    assert CatalogRecord.objects.count() == 30
