"""Whatever happens on either side, in whatever order, both end equal, with nothing lost or doubled.

Every note, call number and copy carries a token of its own, so each can be counted at the end.
"""

import os
import sys
from collections import Counter
from contextlib import suppress
from itertools import count

import pytest
from django.db import transaction
from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    rule,
    run_state_machine_as_test,
)

from catalog.models import CatalogRecord
from catalog.verification import faults
from core.jobs import runner
from ils.models import SendIntent
from imports.models import Batch, StagedRecord
from records.items.fields import items_of, with_items
from records.record import Field
from tests.builders import field
from tests.fixtures import Shelves, revert
from tests.ils.koha import steps
from tests.ils.koha.standin import LOST_REPLY, LOST_REQUEST, Koha
from tests.ils.steps import take_in

EXAMPLES = int(os.environ.get("DOVETAIL_TEST_EXAMPLES", "0"))
small = st.integers(0, 3)


def nth(items, n):
    items = list(items)
    return items[n % len(items)] if items else None


def tokens_in(record):
    return [v for each in record.fields for _code, v in each.subfields if v.startswith("token")]


class TwoSides(RuleBasedStateMachine):
    server = None

    def __init__(self):
        super().__init__()
        self.transaction = transaction.atomic()
        self.transaction.__enter__()
        self.serials = count(1)
        self.batches = {}
        self.theirs = set()
        """What Koha's staff wrote. It must stay in Koha."""
        self.ours = set()
        """What was written here. It must end in Koha, or be put up for review."""
        self.deleted = set()
        """The copies that Koha's staff deleted, which must not come back."""
        self.undone = Counter()
        """How often each book was taken out by an undo, after which it may be added anew."""
        self.catalog = Shelves()

    def token(self, side):
        side.add(token := f"token{next(self.serials)}")
        return token

    @initialize(old=st.booleans(), auto_barcode=st.booleans())
    def open(self, old, auto_barcode):
        self.koha = Koha(old=old, auto_barcode=auto_barcode, strip_whitespace=True)
        self.server.reset(self.koha)
        copies = (f"952 $91$aCPL$p1$x{self.token(self.theirs)}$yBK",)
        self.koha.load(steps.held(1, *copies), steps.held(2))
        steps.connect(self.server)
        steps.sync()

    @rule(
        serials=st.sets(st.integers(1, 4), min_size=1, max_size=2),
        barcodes=st.lists(st.booleans(), max_size=2),
    )
    def take_in(self, serials, barcodes):
        made = set()

        def copy(barcoded):
            barcode = f"$pB{next(self.serials)}" if barcoded else ""
            return f"952 $aCPL{barcode}$x{self.token(made)}$yBK"

        batch = take_in(
            *(
                steps.titled(n, *map(copy, barcodes), f"520 $aSummary {next(self.serials)}")
                for n in sorted(serials)
            )
        )
        self.batches[batch.pk] = made
        self.ours |= made & set(self.held_here())

    @rule(n=small)
    def undo(self, n):
        if batch_id := nth(self.batches, n):
            before, books = self.held_here(), self.books_here()
            revert(Batch.objects.get(pk=batch_id))
            gone, made = set(before) - set(self.held_here()), self.batches.pop(batch_id)
            assert gone <= made, "An undo took more than its batch had brought"
            self.ours -= gone
            self.undone += books - self.books_here()

    @rule(n=small)
    def note_here(self, n):
        if row := nth(CatalogRecord.objects.order_by("id"), n):
            self.catalog.put(row.pk, steps.with_line(row.record, f"590 $a{self.token(self.ours)}"))

    @rule(n=small, m=small, code=st.sampled_from("oz"))
    def edit_item_here(self, n, m, code):
        row = nth(CatalogRecord.objects.order_by("id"), n)
        shelf = items_of(row.record) if row else []
        if (item := nth(shelf, m)) and not {
            *item.values(code),
            *self.deleted & {*item.values("x")},
        }:
            edited = Field(
                item.tag, item.text + field(f"952 ${code}{self.token(self.ours)}").text[2:]
            )
            shelf[shelf.index(item)] = edited
            self.catalog.put(row.pk, with_items(row.record, shelf))

    @rule(n=small)
    def note_in_koha(self, n):
        if number := nth(self.koha.biblios, n):
            steps.edit_in_koha(self.koha, number, f"591 $a{self.token(self.theirs)}")

    @rule(n=small)
    def add_item_in_koha(self, n):
        if number := nth(self.koha.biblios, n):
            note = self.token(self.theirs)
            self.koha.add_item(
                number, home_library_id="CPL", item_type_id="BK", internal_notes=note
            )

    @rule(n=small, column=st.sampled_from(["callnumber", "copy_number"]))
    def edit_item_in_koha(self, n, column):
        if (number := nth(self.koha.items, n)) and not self.koha.items[number][column]:
            self.koha.edit_item(number, **{column: self.token(self.theirs)})

    @rule(n=small)
    def delete_item_in_koha(self, n):
        if number := nth(self.koha.items, n):
            row = self.koha.items.pop(number)
            gone = {value for value in row.values() if str(value).startswith("token")}
            for record in CatalogRecord.objects.all():
                for item in items_of(record.record):
                    gone.update(
                        item.values("oz") if row["internal_notes"] in item.values("x") else ()
                    )
            self.theirs -= gone
            self.ours -= gone
            self.deleted.add(row["internal_notes"])

    @rule(days=st.sampled_from([0, 0, 3]))
    def sync(self, days):
        self.koha.pass_time(days=days)
        steps.sync()

    @rule(
        delete=st.booleans(), fault=st.sampled_from([None, LOST_REPLY, LOST_REQUEST]), write=small
    )
    def send(self, delete, fault, write):
        self.server.arrange(fault, "(PUT|POST|DELETE) /(biblios|items)", skip=write)
        assert "failed" not in steps.send(delete=delete), [e.reasons for e in steps.report()]
        self.server.faults.clear()

    @rule(n=small, read=st.integers(0, 1))
    def send_while_koha_is_edited(self, n, read):
        def edit():
            self.note_in_koha(n)

        self.server.arrange(edit, r"GET /biblios/\d", skip=read)
        steps.send()
        self.server.faults.clear()

    @rule(delete=st.booleans(), write=small, after=st.booleans(), resumed=st.booleans())
    def kill_a_send(self, delete, write, after, resumed):
        job = steps.prepare(delete=delete)
        with suppress(steps.Killed), steps.killed(at_write=write, after=after):
            runner.run(job)
        (steps.finish if resumed else runner.cancel)(job)

    def held_here(self):
        return [token for row in CatalogRecord.objects.all() for token in tokens_in(row.record)]

    def books_here(self):
        return Counter(row.record.first("020", "a") for row in CatalogRecord.objects.all())

    def held_there(self):
        return [token for record in self.koha.export() for token in tokens_in(record)]

    @invariant()
    def nothing_is_doubled_and_no_edit_of_kohas_is_lost(self):
        there = Counter(self.held_there())
        assert self.theirs <= there.keys()
        assert set(there.values()) <= {1}
        assert set(Counter(self.held_here()).values()) <= {1}
        books = Counter(row.record.first("020", "a") for row in self.koha.biblios.values())
        assert all(copies <= 1 + self.undone[book] for book, copies in books.items())
        assert not self.deleted & there.keys()

    def check_the_end(self):
        assert "failed" not in steps.send(delete=True)
        # What that send's own sync turned up was not on the list that was confirmed.
        steps.send(delete=True)
        steps.assert_in_step(self.koha)
        self.nothing_is_doubled_and_no_edit_of_kohas_is_lost()
        disputes = StagedRecord.objects.filter(batch__source_name="conflicts")
        for_review = {token for row in disputes for token in tokens_in(row.record)}
        assert self.ours <= {*self.held_there(), *for_review}
        assert not SendIntent.objects.exists()
        assert list(faults()) == []

    def teardown(self):
        try:
            if hasattr(self, "koha") and sys.exc_info() == (None, None, None):
                self.check_the_end()
        finally:
            transaction.set_rollback(True)
            self.transaction.__exit__(None, None, None)


@pytest.mark.django_db
def test_both_sides_end_equal_with_no_edit_lost_and_nothing_doubled(server, monkeypatch):
    monkeypatch.setattr(TwoSides, "server", server)
    chosen = settings(
        max_examples=EXAMPLES or 5,
        stateful_step_count=40 if EXAMPLES else 20,
        deadline=None,
        derandomize=not EXAMPLES,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(TwoSides, settings=chosen)
