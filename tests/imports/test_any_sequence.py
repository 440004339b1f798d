"""Whatever people do, in whatever order, no edit is lost and everything can be undone."""

from contextlib import suppress

import pytest
from django.db import transaction
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from catalog.models import RecordVersion
from catalog.verification import faults
from imports import decisions, mending, reverting
from imports.models import Action
from imports.refusal import Refusal
from records.record import Record
from records.text import to_text
from tests.builders import book, field, isbn
from tests.fixtures import Shelves, commit, revert, rows, stage

small = st.integers(0, 3)
books = st.builds(
    lambda number, note, barcode: book(f"520 $a{note}", *barcode, isbn=isbn(number)),
    small,
    st.sampled_from("AB"),
    st.sampled_from([(), ("952 $pX",), ("952 $pY",)]),
)
steps = st.lists(
    st.one_of(
        st.tuples(st.just("stage"), st.lists(books, min_size=1, max_size=3)),
        st.tuples(st.just("decide"), small, small, st.sampled_from(list(Action)), small),
        st.tuples(st.just("mend"), small, small, books),
        st.tuples(st.sampled_from(["commit", "commit", "revert", "edit"]), small),
        st.tuples(st.just("revert_one"), small, small),
    ),
    min_size=4,
    max_size=12,
)


def nth(items, n):
    return items[n % len(items)]


class Library:
    """An edit adds a 500, which no overlay rule protects: only a person may overlay it away."""

    def __init__(self):
        self.catalog = Shelves()
        self.catalog.add(book(isbn=isbn(0)), book("590 $aLocal.", isbn=isbn(1)))
        self.batches = []
        self.stage([book("520 $aA", isbn=isbn(0)), book(isbn=isbn(2))])
        self.edits = 0

    def stage(self, records):
        self.batches.append(stage(*records))
        self.batches[-1].seen = self.notes()

    def decide(self, batch, row, action, target):
        batch = nth(self.batches, batch)
        target = nth(list(self.catalog.contents()), target)
        decisions.decide(nth(rows(batch), row), action, "ann", target)
        batch.seen |= self.notes()

    def mend(self, batch, row, record):
        batch = nth(self.batches, batch)
        mending.edit(nth(rows(batch), row), to_text(record), "ann")
        batch.seen |= self.notes()

    def commit(self, batch):
        batch = nth(self.batches, batch)
        before = self.notes()
        commit(batch)
        assert before - self.notes() <= batch.seen

    def revert(self, batch):
        before = self.notes()
        revert(nth(self.batches, batch))
        assert before <= self.notes()

    def revert_one(self, batch, row):
        before = self.notes()
        reverting.revert_one(nth(rows(nth(self.batches, batch)), row), "ann")
        assert before <= self.notes()

    def edit(self, record):
        record_id, held = nth(list(self.catalog.contents().items()), record)
        self.edits += 1
        self.catalog.put(record_id, held.with_fields([*held.fields, field(f"500 $a{self.edits}")]))

    def notes(self):
        return {
            note for each in self.catalog.contents().values() for note in each.values("500", "a")
        }

    def undo_everything(self, since):
        """Newest first: a batch's change by undoing that record, an edit by restoring a version."""
        for version in list(RecordVersion.objects.filter(id__gt=since).order_by("-id")):
            version.refresh_from_db()
            if version.revertible:
                batch = next(each for each in self.batches if each.pk == version.batch_id)
                assert "conflicts" not in reverting.take_back(batch, [version], "ann")
            elif version.batch_id is None:
                self.catalog.put(version.record_id, Record.unpack(version.before))


@pytest.mark.django_db
@settings(max_examples=60, deadline=None, derandomize=True, suppress_health_check=list(HealthCheck))
@given(steps)
def test_no_edit_is_lost_and_undoing_everything_restores_the_catalogue(steps):
    with transaction.atomic():
        library = Library()
        original, since = library.catalog.contents(), RecordVersion.objects.latest("id").pk
        for name, *arguments in steps:
            with suppress(Refusal):
                getattr(library, name)(*arguments)
        assert library.catalog[2].values("590", "a") == ["Local."]
        library.undo_everything(since)
        assert library.catalog.contents() == original
        assert list(faults()) == []
        transaction.set_rollback(True)
