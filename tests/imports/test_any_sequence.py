"""Whatever people do, in whatever order, an approval does what it showed and can be undone."""

from collections import Counter
from unittest.mock import patch

import pytest
from django.db import transaction
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from catalog.models import RecordVersion, Reliance
from catalog.verification import faults
from imports import jobs
from imports.commit import cleaning, committing, reverting
from imports.commit.forecast import forecast
from imports.duplicates import deciding, searching
from imports.models import Action, Batch
from imports.refusal import Refusal
from imports.review import decisions, editing
from imports.staging import rematch
from matching.models import Matcher
from records.record import Record
from records.text import to_text
from tests.builders import book, field, isbn, marc
from tests.fixtures import Shelves, finish, revert, rows, stage

small = st.integers(0, 3)
books = st.builds(
    lambda number, note, barcode: book(
        f"520 $a{note}", *(f"952 $p{number}{each}" for each in barcode), isbn=isbn(number)
    ),
    small,
    st.sampled_from("AB"),
    st.sampled_from(["", "", "X"]),
)
deletes = small.map(
    lambda n: marc(f"020 $a{isbn(n)}", "856 $uhttp://v/1", leader="00000dam a2200000   4500")
)
files = st.lists(st.one_of(books, books, deletes), min_size=1, max_size=3)
steps = st.lists(
    st.one_of(
        st.tuples(st.just("stage"), files),
        st.tuples(st.just("decide"), small, small, st.sampled_from(list(Action)), small),
        st.tuples(st.just("withdraw"), small, st.sampled_from([Action.REMOVE, Action.UNLINK])),
        st.tuples(st.just("mend"), small, small, books),
        st.tuples(st.sampled_from(["commit", "commit", "stop"]), small),
        st.tuples(st.sampled_from(["revert", "edit", "copy", "rematch", "merge", "clean"]), small),
        st.tuples(st.just("revert_one"), small, small),
    ),
    min_size=5,
    max_size=14,
)
COUNTS = ("added", "replaced", "unchanged", "ignored", "waiting", "withdrawn")


def nth(items, n):
    return items[n % len(items)]


def attempt(act, refusal=""):
    """`refusal` is what the model expects to be told, if anything."""
    if not refusal:
        return act()
    with pytest.raises(Refusal, match=refusal):
        act()
    return None


class Library:
    """An edit adds a 500, which no overlay rule protects: only a person may overlay it away.

    The model is `chosen`, each person's choice of target, and the rule that without one a record
    may overlay only the sole holder of its ISBN.
    """

    def __init__(self):
        self.catalog = Shelves()
        self.catalog.add(
            book("856 $uhttp://v/1", isbn=isbn(0)), book("590 $aLocal.", "952 $pL", isbn=isbn(1))
        )
        self.batches, self.searches, self.cleaned, self.chosen, self.edits = [], [], set(), {}, 0
        self.stage([book("520 $aA", isbn=isbn(0)), book(isbn=isbn(2))])

    def batch(self, n):
        batch = nth(self.batches, n)
        batch.refresh_from_db()
        return batch

    def row(self, batch, n):
        batch = self.batch(batch)
        return None if batch.pk in self.cleaned else nth(rows(batch), n)

    def stage(self, records):
        self.batches.append(stage(*records))
        self.batches[-1].seen = self.notes()

    def decide(self, batch, row, action, target):
        if not (row := self.row(batch, row)):
            return
        target, held = nth(list(self.catalog.contents().items()), target)
        withdrawing = action in (Action.REMOVE, Action.UNLINK)
        refusals = {
            "already been imported": row.status,
            "not imported": row.deleted and not withdrawing and action is not Action.IGNORE,
            "does not withdraw": withdrawing and not row.deleted,
            "has items": action is Action.REMOVE and held.texts("952"),
            "no link": action is Action.UNLINK and not held.texts("856"),
        }
        refusal = next((text for text, applies in refusals.items() if applies), "")
        attempt(lambda: decisions.decide(row, action, "ann", target), refusal)
        if not refusal:
            self.chosen[row.batch_id, row.position] = target
            self.batch(batch).seen |= self.notes()

    def withdraw(self, batch, action):
        batch = self.batch(batch)
        undecided = [row.position for row in rows(batch) if not row.decision]
        decisions.decide_all(batch, batch.records.all(), action, "ann")
        for position in undecided:
            self.chosen.pop((batch.pk, position), None)
        batch.seen |= self.notes()

    def mend(self, batch, row, record):
        if row := self.row(batch, row):
            refusal = "already been imported" if row.status else ""
            attempt(lambda: editing.edit(row, to_text(record), "ann"), refusal)
            self.batch(batch).seen |= self.notes()

    def rematch(self, batch):
        batch = self.batch(batch)
        refusal = "cleaned" if batch.pk in self.cleaned else ""
        attempt(lambda: finish(jobs.match_again(batch, Matcher.by_code("ISBN"))), refusal)
        batch.seen |= self.notes()

    def commit(self, batch, *, stopping=False):
        batch = self.batch(batch)
        if batch.pk in self.cleaned:
            attempt(lambda: jobs.approve(batch), "cleaned")
            return
        rematch.before_approval(batch)
        shown, due = forecast(batch), {row.position: row for row in rows(batch) if not row.status}
        held, notes, since = self.catalog.contents(), self.notes(), self.clock()
        job = jobs.approve(batch, "ann", shown.fingerprint)
        if stopping:
            with patch.object(committing, "CHUNK", 1):
                jobs.run(job, lambda now: now.cursor and jobs.cancel(now))
        else:
            done = finish(job).result
            assert {n: done.get(n, 0) for n in COUNTS} == {n: getattr(shown, n) for n in COUNTS}
        assert notes - self.notes() <= batch.seen
        for version in RecordVersion.objects.filter(id__gt=since):
            self.check(due[version.position], version, held)

    def check(self, row, version, held):
        assert not row.deleted or row.decision in ("remove", "unlink")
        assert version.action != "removed" or not held[version.record_id].texts("952")
        if version.action == "added":
            return
        if row.decision and (row.batch_id, row.position) in self.chosen:
            assert version.record_id == self.chosen[row.batch_id, row.position]
        else:
            number = row.record.first("020", "a")
            holders = [n for n, each in held.items() if number in each.values("020", "a")]
            assert holders == [version.record_id]

    def stop(self, batch):
        self.commit(batch, stopping=True)

    def revert(self, batch):
        batch = nth([*self.batches, *self.searches], batch)
        batch.refresh_from_db()
        if batch.state == "staged" and not batch.can_undo:
            attempt(lambda: revert(batch), "nothing to undo")
            return
        notes, since = self.notes(), self.clock()
        told = revert(batch)
        done = Counter(RecordVersion.objects.filter(id__gt=since).values_list("action", flat=True))
        assert told.get("removed", 0) == done["removed"]
        assert notes <= self.notes()

    def revert_one(self, batch, row):
        if not (row := self.row(batch, row)) or not row.status:
            return
        notes, before = self.notes(), self.catalog.contents()
        try:
            reverting.revert_one(row, "ann")
        except Refusal as refusal:
            if "left alone" not in str(refusal):
                raise
            assert self.catalog.contents() == before
        assert notes <= self.notes()

    def edit(self, record):
        record_id, held = nth(list(self.catalog.contents().items()), record)
        self.edits += 1
        self.catalog.put(record_id, held.with_fields([*held.fields, field(f"500 $a{self.edits}")]))

    def copy(self, number):
        self.catalog.add(book(isbn=isbn(number)))

    def merge(self, _which):
        search = finish(searching.start(Matcher.by_code("ISBN"))).batch
        deciding.accept_sure(search, "ann")
        finish(jobs.approve(search, "ann"))
        self.searches.append(search)

    def clean(self, batch):
        batch = self.batch(batch)
        cleaning.clean(batch, cleaning.unfinished(batch).fingerprint)
        self.cleaned.add(batch.pk)

    def clock(self):
        return RecordVersion.objects.latest("id").pk

    def notes(self):
        return {n for each in self.catalog.contents().values() for n in each.values("500", "a")}

    def undo_everything(self, since):
        """Newest first: a batch's change by undoing it, an edit by restoring the version before."""
        # What a batch only counts on is no change, and goes when that batch is undone.
        Reliance.objects.all().delete()
        for version in list(RecordVersion.objects.filter(id__gt=since).order_by("-id")):
            version.refresh_from_db()
            if version.revertible:
                batch = Batch.objects.get(pk=version.batch_id)
                assert reverting.take_back(batch, [version], "ann")["conflicts"] == 0
            elif version.batch_id is None:
                before = version.before and Record.unpack(version.before)
                self.catalog.put(version.record_id, before)


@pytest.mark.django_db
@settings(max_examples=80, deadline=None, derandomize=True, suppress_health_check=list(HealthCheck))
@given(steps)
def test_approvals_do_what_they_showed_and_no_edit_is_lost(steps):
    with transaction.atomic():
        library = Library()
        original, since = library.catalog.contents(), library.clock()
        for name, *arguments in steps:
            getattr(library, name)(*arguments)
        held = library.catalog.contents().values()
        assert ["Local."] in [each.values("590", "a") for each in held]
        library.undo_everything(since)
        assert library.catalog.contents() == original
        assert list(faults()) == []
        transaction.set_rollback(True)
