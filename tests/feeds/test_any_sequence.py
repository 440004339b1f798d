"""Two collections and a cataloguer, in any order."""

import os

import pytest
from django.db import transaction
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from catalog.models import CatalogRecord
from feeds.models import Member
from tests.builders import book, isbn
from tests.feeds.steps import edit, links, memberships, sold
from tests.fixtures import Shelves, commit, revert, stage

EXAMPLES = int(os.environ.get("DOVETAIL_TEST_EXAMPLES", "15"))
WORDS = ("Estuaries", "Milling", "Quakers", "Botany")

serials, vendors = st.integers(0, 2), st.sampled_from("ab")
versions = st.tuples(
    st.sampled_from(["t", "new"]), st.frozensets(st.sampled_from(WORDS), max_size=2)
)
steps = st.one_of(
    st.tuples(
        st.sampled_from(["update", "complete", "delete"]),
        vendors,
        st.dictionaries(serials, versions, min_size=1),
    ),
    st.tuples(st.just("edit"), serials, st.sampled_from(["Local history", "Shipping", *WORDS[:2]])),
)


class World:
    def __init__(self):
        self.catalog, self.undoings = Shelves(), []
        self.supplied, self.local = {}, {}

    def record_id(self, serial):
        found = [
            n
            for n, each in self.catalog.contents().items()
            if each.first("020", "a") == isbn(serial)
        ]
        assert len(found) <= 1
        return found[0] if found else None

    def headings(self, serial):
        record_id = self.record_id(serial)
        return set(self.catalog[record_id].values("650", "a")) if record_id else set()

    def state(self):
        return self.catalog.contents(), memberships()

    def edit(self, serial, heading):
        if (record_id := self.record_id(serial)) and heading not in self.headings(serial):
            before, text = self.state(), self.catalog[record_id]
            edit(self.catalog, record_id, [f"650 $a{heading}"])
            self.local.setdefault(serial, set()).add(heading)
            self.undoings.append((lambda: self.catalog.put(record_id, text), before))

    def send(self, kind, vendor, titles):
        before = self.state()
        others = {
            serial: self.headings(serial) & version[1]
            for (other, serial), version in self.supplied.items()
            if other != vendor
        }
        records = [
            book(number=f"{vendor}{serial}", title=None)
            if kind == "delete"
            else sold(vendor, serial, *(f"650 $a{word}" for word in sorted(words)), path=path)
            for serial, (path, words) in titles.items()
        ]
        batch = stage(
            *records, collection=vendor, complete=kind == "complete", deletes=kind == "delete"
        )
        assert "waiting" not in commit(batch)
        self.undoings.append((lambda: self.undo(batch), before))
        for serial in range(3):
            if serial in titles and kind != "delete":
                self.supplied[vendor, serial] = titles[serial]
            elif kind == "complete" or serial in titles:
                self.supplied.pop((vendor, serial), None)
        for serial, theirs in others.items():
            assert theirs <= self.headings(serial)

    def undo(self, batch):
        assert "conflicts" not in revert(batch)

    def check(self):
        assert set(Member.objects.values_list("key", flat=True)) == {
            f"{v}{n}" for v, n in self.supplied
        }
        for serial in range(3):
            expected = sorted(
                f"https://books.{vendor}.example/{path}/{serial}"
                for (vendor, number), (path, _words) in self.supplied.items()
                if number == serial
            )
            record_id = self.record_id(serial)
            assert (sorted(links(self.catalog[record_id])) if record_id else []) == expected
            assert self.local.get(serial, set()) <= self.headings(serial)


@pytest.mark.django_db
@settings(max_examples=EXAMPLES, deadline=None, suppress_health_check=list(HealthCheck))
@given(st.lists(steps, min_size=3, max_size=9))
def test_nobodys_fields_are_lost_and_undoing_everything_is_exact(sequence):
    with transaction.atomic():
        world = World()
        for kind, *arguments in sequence:
            world.edit(*arguments) if kind == "edit" else world.send(kind, *arguments)
            world.check()
        for undo, before in reversed(world.undoings):
            undo()
            assert world.state() == before
        assert not CatalogRecord.objects.exists()
        transaction.set_rollback(True)
