"""A little of everything that an installation holds. Nobody can sign in to it."""

from io import BytesIO

from django.contrib.auth.models import Group, User

from config import demo
from config.accounts import roles
from ils.models import Part
from ils.waiting import downloads
from imports import jobs
from imports.intake import receiving
from imports.models import Action, Batch, Outcome, Profile
from imports.review import decisions
from matching.models import Matcher
from records.writing import write
from tests.builders import authority, book, isbn

PICA = b"002@ $0Aau\n003@ $0123456789\n011@ $a1999\n021A $aSalzstra\xc3\x9fen\n\n"


def _file(*records):
    stream = BytesIO()
    write(records, "marc", stream)
    stream.seek(0)
    return stream


def fill():
    """Batch 2 is committed, with overlays and a decision; batch 5 waits for approval."""
    user = User.objects.create_user("librarian")
    user.groups.add(Group.objects.get(name=roles.LIBRARIANS))
    demo.install_catalogue(user)
    vendor = Batch.objects.get(pk=2)
    doubtful = vendor.records.filter(outcome=Outcome.REVIEW).earliest("position")
    decisions.decide(doubtful, Action.ADD, user.username)
    jobs.run(jobs.approve(vendor, user.username))

    jobs.run(receiving.receive_catalog(BytesIO(PICA), "union.pp", user=user))
    heading = authority("001 sh1", "150 $aSalt industry and trade")
    jobs.run(receiving.receive_catalog(_file(heading), "subjects.mrc", user=user))

    rule = Matcher.by_code("ISBN-TITLE")
    rule.description = "ISBN, confirmed by the title proper"
    rule.store(user.username, "Say which title")
    profile = Profile.objects.create(name="Weekly", rule=rule)
    waiting = _file(*(book(title=f"Tide tables {n}", isbn=isbn(n), number=f"w{n}") for n in (1, 2)))
    jobs.run(receiving.receive(waiting, "next-week.mrc", user=user, **profile.settings()))

    demo.install_collection(user)
    results = downloads.Results(Part.NEW, person=user.username)
    list(results.records())
    downloads.mark_loaded(results.download, user.username)
