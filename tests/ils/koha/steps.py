"""Steps of the round trip with Koha."""

from contextlib import contextmanager
from unittest import mock

from catalog.models import CatalogRecord, SystemRecord
from core.jobs import runner
from core.remote.http import Client
from ils.connection import connecting, syncing
from ils.koha import removals, sending
from ils.refresh.arrival import COUNTS
from records.items.fields import items_of, without_items
from records.record import Flavour
from tests.builders import book, field, isbn, marc


class Killed(BaseException):
    """Nothing in Dovetail catches it, so it leaves what a killed process would."""


def connect(server, **instead):
    given = {"client_id": server.koha.client_id, "secret": server.koha.secret} | instead
    connecting.connect(connecting.Details("koha", given.pop("url", server.url), **given))


def held(serial, *lines):
    """A book as Koha exports it."""
    return titled(serial, *lines, f"999 $c{serial}$d{serial}")


def titled(serial, *lines):
    return book(*lines, title=f"Salt roads, volume {serial}", isbn=isbn(serial))


def livre(serial, *lines):
    usual = [f"010 $a{isbn(serial)}", f"200 1#$aLes chouettes, tome {serial}"]
    lines = sorted([*usual, *lines], key=lambda line: line[:3])
    return marc(*lines, leader="00000nam  2200000   450 ", flavour=Flavour.UNIMARC)


def with_line(record, line):
    return record.with_fields(sorted([*record.fields, field(line)], key=lambda each: each.tag))


def edit_in_koha(koha, number, line):
    koha.save_biblio(with_line(koha.biblios[number].record, line), number)


def ours(number, record_type="biblio"):
    """The catalogue's row for Koha's number."""
    link = SystemRecord.objects.get(record_type=record_type, number=str(number))
    return CatalogRecord.objects.get(pk=link.pk)


def _counts(job, names):
    assert job.state == "done", job.error
    return {name: job.result[name] for name in names if job.result.get(name)}


def sync(complete=False):
    """The counts of what changed."""
    job = runner.run(syncing.start("tester", complete))
    return _counts(job, {*COUNTS, "invalid"} - {"unchanged"})


def prepare(*, delete=False, **options):
    shown = removals.fingerprint(removals.waiting(options.get("batch"))) if delete else None
    return sending.prepare("tester", delete=shown, **options)


def finish(job):
    return _counts(runner.run(job), sending.COUNTS)


def send(**options):
    return finish(prepare(**options))


def report():
    return list(sending.outcomes(sending.sends().first()))


@contextmanager
def killed(*, at_write, after):
    """The process dies just before, or just after, that write to Koha (from 0)."""
    real, writes = Client.request, iter(range(10**6))

    def request(self, method, url, **options):
        fatal = method != "GET" and not url.endswith("/token") and next(writes) == at_write
        reply = None if fatal and not after else real(self, method, url, **options)
        if fatal:
            raise Killed
        return reply

    with mock.patch.object(Client, "request", request):
        yield


def assert_in_step(koha):
    def plain(record):
        shelf = sorted(sorted(item.subfields) for item in items_of(record))
        return without_items(record).text, shelf

    mine = sorted(plain(row.record) for row in CatalogRecord.objects.all())
    assert mine == sorted(map(plain, koha.export()))
    assert not SystemRecord.objects.waiting().exists()
