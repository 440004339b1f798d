import pytest

from imports import jobs
from imports.models import ModificationTemplate
from imports.review import editing
from matching.models import Matcher
from records.modification.step import Verb
from records.text import to_text
from tests.builders import book, isbn
from tests.fixtures import DAMAGED, commit, finish, rows, stage
from tests.ils.steps import numbers

NUMBERED = book("999 $c77$d77", isbn=isbn(1))


@pytest.mark.parametrize(
    ("first", "then", "own", "expected"),
    [
        ("KohaBiblio", "ISBN", False, {}),
        ("ISBN", "KohaBiblio", False, {"77": 1}),
        ("KohaBiblio", "ISBN", True, {"77": 1}),
    ],
)
def test_a_rule_vouches_for_numbers_only_while_it_is_the_batchs(
    catalog, first, then, own, expected
):
    batch = stage(NUMBERED, rule=first, own_records=own)
    finish(jobs.match_again(batch, Matcher.by_code(then)))
    commit(batch)
    assert (numbers(), catalog[1].values("999", "c")) == (expected, list(expected))


def test_a_vendors_collection_never_gives_a_system_number(catalog):
    commit(stage(NUMBERED, rule="KohaBiblio", collection="A"))
    assert (numbers(), catalog[1].values("999", "c")) == ({}, [])


def test_a_row_keeps_what_came_before_its_template(catalog):
    template = ModificationTemplate.objects.create(name="Note")
    template.steps.create(action=Verb.ADD, tag="506", subfield="a", value="Members only.")
    [row] = rows(stage(book(), template=template))
    assert (row.received_record, row.record.values("506", "a")) == (book(), ["Members only."])


def test_a_mended_row_keeps_the_bytes_that_came(catalog):
    batch = stage(book(isbn=isbn(1)), DAMAGED)
    editing.edit(rows(batch)[1], to_text(book(isbn=isbn(2))), "ann")
    row = rows(batch)[1]
    assert (row.readable, row.received_record) == (True, None)
    assert row.as_received.endswith(DAMAGED)
