"""Fills the busy library. Nobody can sign in to it, and nothing in it is scheduled.

Each story has records of its own, known by their serials. A loaded record's id is its serial.
"""

from pathlib import Path

from django.conf import settings
from django.contrib.auth.models import Group, User
from django.utils.crypto import get_random_string

from catalog.models import CatalogRecord
from catalog.writer import Cause, Change, write
from config.accounts import roles
from feeds.fetching import configuring, sources
from feeds.models import Feed
from ils.connection import connecting
from ils.models import Part
from ils.refresh import exports
from ils.waiting import downloads
from imports import jobs
from imports.commit import cleaning, discarding, reverting
from imports.duplicates import deciding, searching
from imports.intake import receiving
from imports.models import Action, Batch, ImportSettings, ModificationTemplate, Outcome, Profile
from imports.review import decisions, editing
from matching.models import Matcher
from records.messages import Message
from records.text import from_text, to_text
from tests.builders import book, field, isbn
from tests.feeds import vendors
from tests.fixtures import DAMAGED, as_file, finish
from tests.released.busy.batches import Stored
from tests.released.busy.books import ebook, held, item, listed, sold, title
from tests.title_lists import kbart

PERSON = "librarian"
LANTERN = "Lantern e-books"
SUBJECT, EDITION = "650 #0$aCoastal trade.", "250 $aFirst edition."
FULL = (
    "500 $aIncludes index.",
    "504 $aIncludes bibliographical references.",
    "505 0#$aThe coast -- The road -- The market.",
    "520 $aHow a trade rose and fell, told from the ledgers of three families.",
    SUBJECT,
)
SHELVED = {
    1: [item(11)],
    2: [item(21)],
    9: [item(91)],
    10: [item(101)],
    11: [item(111)],
    13: [EDITION, SUBJECT, item(131), item(132)],
    16: [EDITION, item(161)],
    17: [item(171)],
    19: [item(191)],
    20: [EDITION, "500 $aSigned by the author.", SUBJECT],
    21: FULL,
    23: ["856 40$uhttps://quay.example/23", item(231)],
}


def fill():
    user = User.objects.create_user(PERSON)
    user.groups.add(Group.objects.get(name=roles.LIBRARIANS))
    _load(user)
    feed = _two_months()
    _title_list()
    _undos()
    _cleaned_and_discarded()
    _duplicates()
    downloads.mark_loaded(_download(Part.ALL, Stored.IMPORTED_AGAIN), PERSON)
    _conflicts(user)
    downloads.mark_loaded(_download(Part.ALL, Stored.ONE_RECORD_UNDONE), PERSON)
    _download(Part.NEW)
    _third_month(feed)
    _next_title_list()
    _own_records()
    _vendor_files()
    # The key that encrypts the secret is thrown away with the installation's folder.
    koha = ("koha", "https://koha.library.example", "dovetail", get_random_string(20))
    connecting.connect(connecting.Details(*koha, sync_minutes=0))
    assert Batch.objects.count() == len(Stored)


def _stage(number, name, *records, rule="ISBN", profile=None, **chosen):
    if profile:
        how = Profile.objects.get(name=profile).import_settings
    else:
        how = ImportSettings(rule=Matcher.by_code(rule), **chosen)
    batch = finish(receiving.receive(as_file(*records), name, how, user=User.objects.get())).batch
    assert batch.pk == number
    return batch


def _import(batch):
    assert not finish(jobs.approve(batch, PERSON)).result.get("waiting")
    return Batch.objects.get(pk=batch.pk)


def _undo(batch):
    assert not finish(jobs.undo(batch, PERSON)).result.get("conflicts")


def _row(batch, control_number):
    return batch.records.get(control_number=control_number)


def _correct(row, old, new):
    text = editing.as_text(row)
    assert old in text
    editing.edit(row, text.replace(old, new), PERSON)


def _edit(record_id, old, new):
    text = to_text(CatalogRecord.objects.get(pk=record_id).record)
    assert old in text
    write([Change(from_text(text.replace(old, new)), record_id)], Cause(PERSON, Message("Edited")))


def _profile(name, **chosen):
    return Profile.objects.create(name=name, rule=Matcher.by_code("ISBN"), **chosen)


def _export():
    """Koha's records by their ids here. The last four are duplicates of 9 to 12."""
    records = [held(serial, *SHELVED.get(serial, ())) for serial in range(1, 25)]
    twins = [held(serial, item(serial * 10 + 2), number=200 + serial) for serial in range(9, 13)]
    return dict(enumerate([*records, *twins], 1))


def _load(user):
    finish(receiving.receive_catalog(as_file(*_export().values()), "koha.mrc", user=user))


def _fetch(feed, number, name, *records):
    vendors.put(Path(settings.DOVETAIL_FEED_ROOT, "lantern"), name, as_file(*records).read())
    assert not vendors.run(feed)
    return Batch.objects.get(pk=number, file_name=name)


def _two_months():
    """The library already holds 1 and 2, so their records outlive their withdrawal."""
    Path(settings.DOVETAIL_FEED_ROOT, "lantern").mkdir()
    feed = Feed(
        name="Lantern",
        profile=_profile("Lantern", collection=LANTERN),
        new_files="new-*.mrc",
        complete_files="all-*.mrc",
        every_hours=0,
        quiet_days=0,
    )
    sources.set_source(configuring.save(feed, LANTERN), sources.Source(address="lantern"))
    january = [*map(ebook, (1, 2, 30, 31, 32, 33, 34, 35)), ebook(36, SUBJECT)]
    _import(_fetch(feed, Stored.JANUARY, "new-january.mrc", *january))
    february = [*map(ebook, (2, 31, 33, 34, 35)), _retitled(), ebook(36, SUBJECT)]
    _import(_fetch(feed, Stored.FEBRUARY, "all-february.mrc", *february))
    return feed


def _retitled():
    return ebook(32, name=f"{title(32)} :$ba history")


def _third_month(feed):
    """It lacks 2 and 31, moves the link of 33, has a typo in 34, and adds 37."""
    changed = [ebook(33, path="read"), ebook(34, "520 $aA histroy of the trade."), ebook(37)]
    same = [_retitled(), ebook(35), ebook(36, SUBJECT)]
    march = _fetch(feed, Stored.MARCH, "all-march.mrc", *changed, *same)
    _correct(_row(march, "lan34"), "histroy", "history")


def _title_list():
    """It shares 35 with Lantern. The last profile's collection has never had a file."""
    _profile("Harbour", collection="Harbour list")
    rows = kbart(*map(listed, (35, 40, 41)))
    _import(_stage(Stored.TITLE_LIST, "harbour.txt", rows, profile="Harbour"))
    _profile("Mole", collection="Mole audio")


def _next_title_list():
    rows = kbart(listed(40), listed(41, path="read"), listed(42))
    _stage(Stored.NEXT_TITLE_LIST, "harbour-2.txt", rows, profile="Harbour")


def _undos():
    _import(_stage(Stored.BEFORE_NAMED_UNDO, "March changes.mrc", sold(3, "500 $aReprinted.")))
    named = _stage(Stored.NAMED_UNDO_UNDONE, "Undo of March changes.mrc", sold(3, SUBJECT))
    _undo(_import(named))

    _undo(_import(_stage(Stored.UNDONE, "mistake.mrc", sold(4, SUBJECT), sold(43))))

    again = _import(_stage(Stored.IMPORTED_AGAIN, "again.mrc", sold(5, SUBJECT), sold(44)))
    _undo(again)
    _import(again)

    records = sold(6, SUBJECT), sold(7, SUBJECT), sold(45, "952 $aMAIN$bMAIN$yBK$p3900451")
    mixed = _import(_stage(Stored.ONE_RECORD_UNDONE, "mixed.mrc", *records))
    reverting.revert_one(_row(mixed, "v6"), PERSON)


def _cleaned_and_discarded():
    cleaning.clean(_import(_stage(Stored.CLEANED, "old.mrc", sold(8, SUBJECT), sold(46))))
    discarding.discard(_stage(Stored.DISCARDED, "trial.mrc", sold(47), collection="Trial"), PERSON)


def _duplicates():
    """Two groups are merged, the third is decided afterwards, and the fourth is undecided."""
    batch = finish(searching.start(Matcher.by_code("ISBN"), PERSON)).batch
    first, second, third, _fourth = batch.groups.order_by("number")

    def accept(group):
        rows = deciding.records_of([group])
        deciding.merge(
            group, deciding.standing_choice(group, rows), deciding.fingerprint(rows), PERSON
        )

    accept(first)
    accept(second)
    finish(jobs.approve(batch, PERSON))
    accept(third)


def _download(part, number=None):
    results = downloads.Results(part, number and Batch.objects.get(pk=number), PERSON)
    assert list(results.records())
    return results.download


def _conflicts(user):
    """Both sides change 13 and 16. We remove 14 and Koha edits it; with 15 it is the reverse."""
    for serial in (13, 16):
        _edit(serial, "First edition.", "Second edition.")
    write([Change(None, 14)], Cause(PERSON))
    _edit(15, "115 pages", "115 pages :$bmaps")
    theirs = "250 $aRevised edition."
    export = _export()
    del export[15]
    export[13] = held(13, theirs, SUBJECT, item(131), item(132))
    export[14] = held(14, "500 $aKept for the local collection.")
    export[16] = held(16, theirs, item(161))
    # Of the download that was marked as loaded, Koha shows the change but not the new record.
    export[5] = CatalogRecord.objects.get(pk=5).record
    file = as_file(*export.values())
    finish(exports.receive(file, "koha-april.mrc", user=user, complete=True))
    conflicts = Batch.objects.get(pk=Stored.CONFLICTS, kind=Batch.Kind.CONFLICTS)
    decisions.decide(_row(conflicts, "k116"), Action.REPLACE, PERSON)


def _own_records():
    theirs = held(17, SUBJECT, item(171), item(172)), held(48, item(481))
    _stage(Stored.OWN_RECORDS, "koha-today.mrc", *theirs, own_records=True)
    _stage(Stored.KOHA_BIBLIO, "corrected.mrc", held(18, SUBJECT), rule="KohaBiblio")


def _vendor_files():
    template = ModificationTemplate.objects.create(name="Quay")
    template.steps.create(position=1, action="add_field", tag="590", subfield="a", value="Quay.")
    proxy = "https://proxy.library.example/login?url="
    template.steps.create(position=2, action="prefix_value", tag="856", subfield="u", value=proxy)

    records = (
        sold(19, "856 40$uhttps://quay.example/19", "952 $aMAIN$bMAIN$yBK$p3900192"),
        sold(20, "250 $aSecond edition.", SUBJECT, "650 #0$aBestsellers."),
        book("001 v21", "003 Quay", title=title(21), isbn=isbn(21)),
        sold(50, "856 40$uhttps://quay.example/50", "500 $aIncludes indx."),
        DAMAGED,
        sold(52, "500 $aAdvance copy.", "999 $c7$d7"),
        sold(53),
        sold(54),
        sold(54, "500 $aSent twice."),
        DAMAGED,
    )
    batch = _stage(Stored.VENDOR, "quay.mrc", *records, template=template)
    _correct(_row(batch, "v50"), "indx", "index")
    editing.edit(batch.records.get(position=5, outcome=Outcome.INVALID), to_text(sold(51)), PERSON)
    keep, drop = [field("500 $aSigned by the author.")], [field("650 #0$aBestsellers.")]
    decisions.decide(_row(batch, "v20"), Action.REPLACE, PERSON, keep=keep, drop=drop)
    decisions.decide(_row(batch, "v52"), Action.ADD, PERSON, drop=[field("500 $aAdvance copy.")])
    decisions.decide(_row(batch, "v53"), Action.IGNORE, PERSON)

    gone = sold(22), sold(23, "856 40$uhttps://quay.example/23"), sold(24), sold(56)
    deletes = _stage(Stored.DELETE_FILE, "quay-deletes.mrc", *gone, deletes=True)
    decisions.decide(_row(deletes, "v22"), Action.REMOVE, PERSON)
    decisions.decide(_row(deletes, "v23"), Action.UNLINK, PERSON)
