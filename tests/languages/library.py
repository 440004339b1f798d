"""A site in every state that we can think of, all brought about in English."""

import io

from django.contrib.auth.models import Group

from catalog.models import CatalogRecord, RecordVersion
from catalog.writer import Cause, Change, write
from core.jobs import runner
from ils.connection import connecting, syncing
from imports import jobs
from imports.commit import cleaning
from imports.intake import receiving
from imports.models import Batch, ImportSettings, Job, Outcome, Reason
from matching.models import Matcher
from records.record import Record
from tests import cases
from tests.builders import book, isbn
from tests.feeds import vendors
from tests.feeds.steps import sold, take
from tests.fixtures import DAMAGED, as_file, finish, revert, stage
from tests.ils.koha import steps as koha_steps
from tests.ils.koha.steps import held, ours, titled, with_line
from tests.ils.steps import load, start_refresh, take_in
from tests.samples import sample
from tests.security.site import LINES, Site

TYPED = (
    *(
        LINES,
        "second",
        "tester",
        "test",
        "administrator",
        "Administrator",
        "vendor",
        "Salt Press",
        "Salt e-books",
    ),
    *("Quay", "Mole", "export", "notes", "html", "titel"),
)
FROM_KOHA = ("Something went wrong, check Koha logs for details", "Duplicate biblio")


class Library(Site):
    """To one of everything it adds batches in every state, a Koha, collections and feeds."""

    def __init__(self, server, folder):
        super().__init__()
        self.records = []
        self.decide_and_merge()
        self._with_koha(server)
        self._with_cases()
        self._with_every_reason()
        self._with_every_state()
        self._with_vendors(folder)
        self.objects["auth/group/"] = Group.objects.order_by("pk").first()
        self.records += [row.record for row in CatalogRecord.objects.all()]
        earlier = RecordVersion.objects.exclude(before=None).values_list("before", flat=True)
        self.records += map(Record.unpack, earlier)
        for batch in Batch.objects.all():
            self.records += [row.record for row in batch.records.all() if not row.problem]

    def data(self):
        """All the text that came from records, people or other servers."""
        texts = [field.text for record in self.records for field in record.fields]
        texts += [record.leader[at:] for record in self.records for at in (0, 6)]
        return [*texts, *(text.lower() for text in texts), *TYPED, *FROM_KOHA, DAMAGED.decode()]

    def _with_koha(self, server):
        koha = server.koha
        koha.load(*map(held, range(101, 106)))
        koha.protected = ("520",)
        koha_steps.connect(server)
        koha_steps.sync()
        write([Change(None, ours(102).pk)], Cause("tester"))
        for number in (103, 104):
            row = ours(number)
            write([Change(with_line(row.record, "500 $aQuay"), row.pk)], Cause("tester"))
            koha_steps.edit_in_koha(koha, number, "500 $aMole")
        take_in(titled(101, "520 $aSalt"), titled(106, "952 $aNOWHERE$p3003$yBK"), titled(107))
        self.send = runner.run(koha_steps.prepare())
        take_in(titled(105, "505 $aSalt"), titled(108))
        start_refresh(held(101), held(101, "500 $aMole"), titled(109), DAMAGED, complete=True)
        koha.secret = "changed"
        connecting.test()
        self.sync = runner.run(syncing.start("tester", False))

    def _with_cases(self):
        """The faults that librarians report, which between them give most notes and verdicts."""
        found = sorted(cases.FOLDER.glob("*/*/incoming.mrk"))
        pairs = [each.parent for each in found if each.with_name("catalogue.mrk").exists()]
        load(*(record for case in pairs for record in cases.records(case, "catalogue.mrk")))
        incoming = [record for each in found for record in cases.records(each.parent, each.name)]
        stage(*incoming, DAMAGED, rule="STANDARD")
        finish(receiving.receive_catalog(io.BytesIO(sample("titles.pp")), "vendor.pp"))
        standard = ImportSettings(rule=Matcher.by_code("STANDARD"))
        for name, data in (
            ("vendor.pp", sample("titles-update.pp")),
            ("vendor.csv", b"isbn,title\n9781000000016,Salt roads\n"),
            ("vendor.mrc", (cases.FOLDER / "feeds/files/stray-byte.mrc").read_bytes()),
        ):
            finish(receiving.receive(io.BytesIO(data), name, standard))

    def _with_every_reason(self):
        """Matched records, each given one reason: some would take a history of their own."""
        serials = range(200, 200 + len(Reason))
        load(*(book(isbn=isbn(serial)) for serial in serials))
        batch = stage(*(book("500 $aQuay", isbn=isbn(serial)) for serial in serials))
        for position, reason in enumerate(Reason, 1):
            batch.records.filter(position=position).update(outcome=Outcome.REVIEW, reason=reason)

    def _with_every_state(self):
        first = take_in(book(isbn=isbn(300)), book(isbn=isbn(301)))
        take_in(book("500 $aQuay", isbn=isbn(300)))
        revert(first)  # the later batch is in its way
        revert(take_in(book(isbn=isbn(302))))
        cleaning.clean(take_in(book(isbn=isbn(303))))
        jobs.undo(take_in(book(isbn=isbn(304))), "tester")
        runner.cancel(jobs.approve(stage(book(isbn=isbn(305))), "tester"))
        receiving.receive(as_file(book()), "vendor.mrc", ImportSettings())
        dying = receiving.receive(as_file(book()), "vendor.mrc", ImportSettings())
        Job.objects.filter(pk=dying.pk).update(attempts=runner.MOST_ATTEMPTS)
        runner.run(dying)

    def _with_vendors(self, folder):
        take("Quay", *(sold("quay", serial) for serial in (400, 401, 402)))
        stage(sold("quay", 400), sold("quay", 401, path="u"), collection="Quay", complete=True)
        vendors.put(folder, "a.mrc", vendors.titles(1, 2))
        vendors.put(folder, "b.mrc", vendors.titles(1, 2))
        vendors.put(folder, "c.mrc", b"")
        vendors.put(folder, "d.mrc", b"\x01\x02")
        vendors.put(folder, "notes.doc", b"Mole")
        feed = vendors.add_feed(str(folder), self_approve=True, most_added=1)
        vendors.run(feed)
        folder.rename(folder.with_name("gone"))
        vendors.run(feed)
