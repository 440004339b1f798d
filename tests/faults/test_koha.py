"""Syncs and sends that are killed, against the stand-in Koha."""

import re
import signal

from records.record import Record
from tests.fixtures import as_file
from tests.ils.koha.standin import Koha, serving
from tests.ils.koha.steps import held, titled
from tests.server import eventually

HELD, SENT = 200, 16
COPY = "952 $aCPL$bCPL$yBK$p{}"
IMPORT = """
from django.core.management import call_command
call_command("stage", {!r}, rule="ISBN")
call_command("commit", 1)
"""


def connect(library):
    koha = Koha()
    koha.load(*map(held, range(1, HELD + 1)))
    server = library.stack.enter_context(serving(koha))
    library.env["DOVETAIL_CONNECT_SECRET"] = koha.secret
    library.run("connect", "koha", server.url, "--client-id", koha.client_id)
    return server


def take_in_a_file(library):
    """Half of it overlays Koha's records and half is new. Each record brings an item."""
    serials = range(HELD - SENT // 2 + 1, HELD + SENT // 2 + 1)
    records = (titled(n, "650 #0$aSalt", COPY.format(3000 + n)) for n in serials)
    (library.folder / "vendor.mrc").write_bytes(as_file(*records).read())
    library.run("shell", "--command", IMPORT.format(str(library.folder / "vendor.mrc")))


def comparable(record):
    """Without the time of its last change, or the part of our mark that names the installation."""
    text = record.with_fields([field for field in record.fields if field.tag != "005"]).text
    return re.sub(r"(?<=\(Dovetail\))\w+", "", text)


def both_sides(library, server):
    sql = library.plain.sql
    ours = sql("SELECT id, data FROM catalog_catalogrecord ORDER BY id")
    return {
        "ours": [(number, comparable(Record.unpack(bytes(data)))) for number, data in ours],
        "numbers": sql("SELECT id, number FROM catalog_systemrecord ORDER BY 1"),
        "Koha's": list(map(comparable, server.koha.export())),
        "in doubt": sql("SELECT * FROM ils_sendintent"),
    }


def test_killed_syncs_and_sends_leave_both_sides_as_undisturbed_ones_do(empty, calm, chance):
    server, calm_server = connect(empty), connect(calm)
    calm.run("sync")
    empty.hold("fetching", chance.randint(1, 4), chance.randint(1, 14))
    empty.kill(empty.start("sync"))
    assert len(both_sides(empty, server)["ours"]) < HELD
    empty.run("sync")
    assert both_sides(empty, server) == both_sides(calm, calm_server)

    for library in (calm, empty):
        take_in_a_file(library)
    calm.run("send")
    empty.hold("sending", chance.randint(1, 8), chance.randint(1, 14))
    empty.kill(empty.start("send"))
    # Then with a write on its way, which Koha carries out and nobody hears of.
    command = empty.start("send")
    server.arrange(command.kill, "(PUT|POST) /biblios", skip=chance.randint(0, SENT))
    assert command.wait(60) == -signal.SIGKILL
    empty.worker()
    eventually(lambda: not empty.unfinished())

    assert empty.job() == ("done", "")
    assert (len(server.koha.biblios), len(server.koha.items)) == (HELD + SENT // 2, SENT)
    assert server.writes == calm_server.writes
    assert both_sides(empty, server) == both_sides(calm, calm_server)
    empty.assert_sound()
