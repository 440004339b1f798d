"""Lost replies and killed sends."""

import json
import threading

import pytest

from core.jobs import runner
from ils.koha import writing
from ils.models import SendIntent, SentVersion
from tests.builders import authority
from tests.fixtures import as_file, revert
from tests.ils.koha.standin import LOST_REPLY, LOST_REQUEST, routes
from tests.ils.koha.steps import (
    Killed,
    assert_in_step,
    finish,
    held,
    killed,
    prepare,
    report,
    send,
    sync,
    titled,
)
from tests.ils.steps import take_in, waiting

COPY = "952 $aCPL$g9.5$yBK$kLocal"
WRITES = range(7)


@pytest.fixture
def due(koha):
    """Seven writes: an authority; a description and an item; a record with three items."""
    koha.auto_barcode = koha.auto_link = True
    koha.load(held(1))
    sync()
    take_in(authority("150 $aOwls"), rule="AUTHORITY")
    take_in(titled(1, "650 #0$aOwls", COPY), titled(2, COPY, COPY, "952 $aCPL$p3001$yBK"))
    return koha


def assert_arrived_once(koha):
    assert (len(koha.authorities), len(koha.biblios), len(koha.items)) == (1, 2, 4)
    assert koha.biblios[1].record.values("650", "a") == ["Owls"]
    assert_in_step(koha)
    assert not SendIntent.objects.exists()
    assert not SentVersion.objects.exists()


@pytest.mark.parametrize("fault", [LOST_REPLY, LOST_REQUEST])
@pytest.mark.parametrize("write", WRITES)
def test_a_lost_write_is_looked_for_before_it_is_made_again(due, server, fault, write):
    server.arrange(fault, "(PUT|POST) /(biblios|authorities)", skip=write)
    assert send() == {"created": 2, "updated": 1}
    assert len(server.writes) == len(WRITES) + (fault == LOST_REQUEST)
    assert sum(len(line.done) for line in report()) == len(WRITES)
    assert_arrived_once(due)


@pytest.mark.parametrize("after", [False, True])
@pytest.mark.parametrize("write", WRITES)
def test_a_killed_send_goes_on(due, write, after):
    job = prepare()
    with pytest.raises(Killed), killed(at_write=write, after=after):
        runner.run(job)
    assert finish(job) == {"created": 2, "updated": 1}
    assert_arrived_once(due)


def cut_off(**when):
    job = prepare()
    with pytest.raises(Killed), killed(**when):
        runner.run(job)
    runner.cancel(job)


def test_an_unheard_item_is_known_though_staff_have_corrected_it(koha):
    take_in(titled(1, "952 $aCPL$oOLD$yBK"))
    cut_off(at_write=1, after=True)
    koha.edit_item(1, callnumber="NEW")
    send()
    assert [row["callnumber"] for row in koha.items.values()] == ["NEW"]
    assert_in_step(koha)


@pytest.mark.parametrize(("write", "after"), [(0, True), (1, False)])
def test_a_copy_that_staff_add_is_not_taken_for_one_that_never_left(koha, write, after):
    take_in(titled(1, "952 $aCPL$tc. 1$yBK"))
    cut_off(at_write=write, after=after)
    koha.add_item(1, home_library_id="CPL", item_type_id="BK", copy_number="c. 2")
    send()
    assert sorted(row["copy_number"] for row in koha.items.values()) == ["c. 1", "c. 2"]
    assert_in_step(koha)


def test_a_send_that_is_stopped_writes_no_further_item(koha, monkeypatch):
    take_in(titled(1, COPY, COPY, COPY))
    job, create_item = prepare(), writing.create_item

    def stopping(*arguments):
        runner.cancel(job)
        return create_item(*arguments)

    with monkeypatch.context() as patch:
        patch.setattr(writing, "create_item", stopping)
        assert (runner.run(job).state, len(koha.items)) == ("cancelled", 1)
    assert (send(), len(koha.items)) == ({"updated": 1}, 3)


def test_a_create_that_koha_finishes_late_is_waited_for(koha, server, monkeypatch):
    take_in(titled(1))
    server.arrange(LOST_REQUEST, "POST /biblios")

    def finish_it(seconds):
        routes.respond(koha, next(r for r in server.requests if r.path == "/biblios" and r.body))

    monkeypatch.setattr("core.remote.http.pause", finish_it)
    assert (send(), server.writes) == ({"created": 1}, ["POST /biblios"])
    assert_in_step(koha)


def test_a_create_is_given_up_when_no_request_gets_through(koha, server):
    take_in(titled(1), titled(2))
    server.arrange(LOST_REQUEST, "POST /biblios", times=3)
    assert (send(), waiting()) == ({"created": 1, "failed": 1}, 1)
    assert "broke off" in report()[0].reasons[0]


def test_a_create_is_not_repeated_while_a_new_record_cannot_be_read(koha, server):
    take_in(titled(1))
    server.arrange(LOST_REPLY, "POST /biblios")
    server.arrange(lambda: setattr(koha.biblios[1], "broken", True), "GET /biblios$", skip=3)
    assert send() == send() == {"failed": 1}
    koha.biblios[1].broken = False
    send()
    assert server.writes == ["POST /biblios"]
    assert_in_step(koha)


def test_a_record_undone_after_an_unheard_create_waits_to_be_deleted(koha):
    batch = take_in(titled(1))
    cut_off(at_write=0, after=True)
    revert(batch)
    assert (send(), len(koha.biblios)) == ({}, 1)
    assert (send(delete=True), len(koha.biblios)) == ({"deleted": 1}, 0)


def test_the_command_killed_in_mid_write_goes_on_when_run_again(dovetail, server, tmp_path):
    path = tmp_path / "vendor.mrc"
    path.write_bytes(as_file(titled(1, COPY), titled(2, COPY)).read())
    secret = {"DOVETAIL_CONNECT_SECRET": server.koha.secret}
    connected = dovetail("connect", "koha", server.url, "--client-id", "dovetail", env=secret)
    assert connected.returncode == 0, connected.stderr
    batch = json.loads(dovetail("stage", path, "--rule", "ISBN", "--json").stdout)["batch"]
    dovetail("commit", batch)

    started = threading.Event()
    server.arrange(lambda: started.wait() and process.kill(), "POST /biblios/1/items")
    process = dovetail.start("send")
    started.set()
    assert process.wait() == -9

    again = dovetail("send", "--json")
    expected = {"created": 2, "updated": 0, "deleted": 0, "conflicts": 0, "failed": 0}
    assert json.loads(again.stdout) == expected, again.stderr
    assert (len(server.koha.biblios), len(server.koha.items)) == (2, 2)
