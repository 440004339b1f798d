import pytest

from core.jobs import runner
from ils.koha import sending
from records.items.fields import ItemAction
from records.record import Flavour
from tests.builders import AUTHORITY_LEADER, authority, marc
from tests.fixtures import revert
from tests.ils.koha.steps import (
    assert_in_step,
    edit_in_koha,
    held,
    livre,
    ours,
    prepare,
    report,
    send,
    sync,
    titled,
    with_line,
)
from tests.ils.steps import take_in, waiting

ITEM = "952 $aCPL$bCPL$oNEW$p3001$yBK"


@pytest.fixture
def stocked(koha):
    koha.load(held(1, "952 $11$91$aCPL$bCPL$oOLD$p3001$yBK"), held(2))
    sync()
    return koha


def edit(catalog, number, line):
    catalog.put(ours(number).pk, with_line(ours(number).record, line))


def test_new_and_changed_records_and_items_arrive_once(stocked, server):
    take_in(titled(2, "520 $aÜber Salz", "952 $aFPL$yBK"), titled(3, "952 $aCPL$g9.5$p3003$yBK"))
    assert send() == {"created": 1, "updated": 1}
    assert stocked.biblios[2].record.first("520", "a") == "Über Salz"
    assert not stocked.biblios[3].record.texts("952")
    assert [row["biblio_id"] for row in stocked.items.values()] == [1, 2, 3]
    assert_in_step(stocked)
    server.requests.clear()
    assert (send(), server.writes) == ({}, [])


def test_an_updated_item_keeps_its_status_and_the_description_is_not_written(stocked, server):
    row = ours(1)
    take_in(titled(1, ITEM), item_action=ItemAction.REPLACE)
    assert send() == {"updated": 1}
    assert server.writes == ["PUT /biblios/1/items/1"]
    assert (stocked.items[1]["callnumber"], stocked.items[1]["lost_status"]) == ("NEW", 1)
    assert ours(1).pk == row.pk
    assert_in_step(stocked)


def test_unimarc_records_items_and_authorities_are_sent(koha):
    koha.flavour, koha.item_tag = Flavour.UNIMARC, "995"
    take_in(livre(1, "001 FRBNF1", "995 $bCPL$cCPL$f3001$k843 VAN$rLIV"))
    leader = AUTHORITY_LEADER.replace("nz", "nx")
    heading = marc("152 $brameau", "200 #1$aVane", leader=leader, flavour=Flavour.UNIMARC)
    take_in(heading, rule="AUTHORITY")
    assert send() == {"created": 2}
    assert "FRBNF1" in koha.biblios[1].record.values("035", "a")
    assert (koha.items[1]["callnumber"], koha.authorities[1].framework) == ("843 VAN", "NP")
    assert waiting() == 0


def test_authorities_go_first_and_a_vendors_number_is_not_taken_for_kohas(koha, catalog):
    koha.auto_link = True
    koha.load(authority("001 7", "100 1#$aSomebody else"))
    take_in(titled(1, "650 #0$aOwls"))
    take_in(authority("001 7", "003 XYZ", "150 $aOwls"), rule="AUTHORITY")
    assert send() == {"created": 2}
    assert koha.authorities[7].record.first("100", "a") == "Somebody else"
    assert report()[1].altered == [["650", "#0 $a Owls", "#0 $a Owls $9 8"]]
    row = ours(8, "authority")
    catalog.put(row.pk, with_line(row.record, "450 $aStrigiformes"))
    assert send() == {"updated": 1}
    assert koha.authorities[8].framework == "TOPIC_TERM"
    assert_in_step(koha)


def test_a_dry_run_says_what_would_go_and_writes_nothing(stocked, server):
    take_in(titled(2, "520 $aSalt"), titled(3, "952 $aCPL$p3003$yBK", "952 $aCPL$gfree$p3004"))
    assert send(dry_run=True) == {"created": 1, "updated": 1, "failed": 1}
    assert (server.writes, waiting()) == ([], 2)
    assert [line.done for line in report()] == [
        ["Change the description (520)"],
        ["Create the record", "Add item 3003"],
    ]
    assert "$g is “free”" in report()[1].reasons[0]


def test_one_record_or_one_batch_can_go_alone(koha):
    take_in(titled(1), titled(2))
    batch = take_in(titled(3))
    assert (send(batch=batch), waiting()) == ({"created": 1}, 2)
    assert koha.biblios[1].record.first("245", "a").endswith("3")
    assert (send(limit=1), waiting()) == ({"created": 1}, 1)


def test_an_edit_in_koha_after_the_sync_is_kept_beside_ours(stocked, server, catalog):
    edit(catalog, 2, "520 $aOurs")
    server.arrange(lambda: edit_in_koha(stocked, 2, "590 $aTheirs"), "GET /biblios/2")
    assert send() == {"updated": 1}
    record = stocked.biblios[2].record
    assert (record.first("520", "a"), record.first("590", "a")) == ("Ours", "Theirs")


@pytest.mark.parametrize("when", ["GET /biblios$", "GET /biblios/2"])
def test_a_field_changed_on_both_sides_is_not_written(stocked, server, catalog, when):
    edit(catalog, 2, "100 1#$aOurs")
    server.arrange(lambda: edit_in_koha(stocked, 2, "100 1#$aTheirs"), when)
    assert send() == {"conflicts": 1}
    assert server.writes == []
    assert sending.sends().first().result["review_batch"]


def test_a_record_deleted_in_koha_after_the_sync_is_not_written(stocked, server, catalog):
    edit(catalog, 2, "520 $aOurs")
    server.arrange(lambda: stocked.delete_biblio(2), "GET /biblios/2")
    assert (send(), server.writes) == ({"conflicts": 1}, [])


def test_what_overlay_rules_kept_out_is_reported_and_not_sent_again(stocked):
    stocked.protected = ("520",)
    take_in(titled(2, "505 0#$aContents", "520 $aSalt", "952 $aCPL$p3002$yBK$kLocal"))
    assert send() == {"updated": 1}
    assert report()[0].altered == [["520", "## $a Salt", ""], ["952", "$k Local", ""]]
    assert_in_step(stocked)


def test_a_refused_record_waits_with_kohas_reason_and_the_rest_go(stocked, catalog):
    stocked.biblios[1].locked = True
    edit(catalog, 1, "520 $aOne")
    edit(catalog, 2, "520 $aTwo")
    assert (send(), waiting()) == ({"updated": 1, "failed": 1}, 1)
    assert "locked record" in report()[0].reasons[0]
    stocked.biblios[1].locked = False
    assert send() == {"updated": 1}
    assert_in_step(stocked)


def test_a_refused_item_waits_alone(koha):
    take_in(titled(1, "952 $aNOWHERE$p1$yBK", "952 $aCPL$p2$yBK"))
    assert send() == {"created": 1, "failed": 1}
    koha.libraries.add("NOWHERE")
    assert send() == {"updated": 1}
    assert sorted(row["external_id"] for row in koha.items.values()) == ["1", "2"]
    assert_in_step(koha)


def test_a_missing_permission_stops_only_what_needs_it(koha):
    koha.permissions.remove("editauthorities")
    take_in(authority("150 $aOwls"), rule="AUTHORITY")
    take_in(titled(1))
    assert send() == {"created": 1, "failed": 1}
    assert "editauthorities" in report()[0].reasons[0]


def test_an_item_is_not_updated_if_that_would_erase_subfields(koha, server, catalog):
    koha.load(held(1, "952 $91$aCPL$oOLD$p3001$yBK$kLocal"))
    sync()
    take_in(titled(1, ITEM), item_action=ItemAction.REPLACE)
    assert (send(), server.writes) == ({"failed": 1}, [])
    assert "erase its $k" in report()[0].reasons[0]


def test_kohas_duplicate_check_is_reported_but_does_not_refuse_another_edition(koha):
    koha.load(held(1))
    sync()
    other = titled(2)
    take_in(other.with_fields([other.fields[0], held(1).fields[1]]))
    assert send() == {"created": 1}
    assert "Duplicate biblio 1" in report()[0].done[1]


@pytest.mark.parametrize("old", [False, True])
def test_a_create_that_stored_nothing_fails_even_if_it_is_answered_with_200(koha, old):
    koha.old, koha.plugin = old, lambda record: None
    take_in(titled(1))
    assert (send(), waiting()) == ({"failed": 1}, 1)


def test_a_record_that_cannot_be_read_is_not_written(stocked, server, catalog):
    edit(catalog, 2, "520 $aOurs")
    stocked.biblios[2].broken = True
    assert (send(), server.writes) == ({"failed": 1}, [])


@pytest.mark.parametrize("fault", [429, 503, "expired"])
def test_a_write_that_was_put_off_is_made_again(koha, server, fault):
    take_in(titled(1, ITEM))
    server.arrange(fault, "POST /biblios", times=1)
    assert send() == {"created": 1}
    assert_in_step(koha)


def test_a_koha_that_stays_closed_stops_the_job_which_can_go_on(koha, server):
    take_in(titled(1), titled(2))
    server.arrange(503, "POST /biblios", skip=1, times=5)
    job = runner.run(prepare())
    assert "maintenance" in job.error
    assert runner.run(runner.retry(job)).result["created"] == 2
    assert_in_step(koha)


def test_an_undo_is_sent_like_any_change(stocked):
    batch = take_in(titled(1, "520 $aSalt", ITEM), item_action=ItemAction.REPLACE)
    send()
    revert(batch)
    assert send() == {"updated": 1}
    assert not stocked.biblios[1].record.texts("520")
    assert stocked.items[1]["callnumber"] == "OLD"
    assert_in_step(stocked)
