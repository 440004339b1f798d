from datetime import UTC, datetime

import pytest
from django.db import DataError, connection, transaction

from catalog.models import CatalogRecord
from core.db import bulk
from imports.models import Outcome, StagedRecord
from records.messages import Message
from tests.builders import book
from tests.fixtures import stage

AT = datetime(2020, 1, 2, 3, 4, 5, 6, tzinfo=UTC)
COLUMNS = ("outcome", "score", "deleted", "title", "decided_at", "data", "poorer", "choices")
ROWS = [
    (Outcome.NEW, 1, True, 'a "b", {c} \\ %s', AT, b"\0\xff", Message("Title"), None),
    (Outcome.REVIEW, -(2**62), False, "NULL", None, b"", "", None),
    ("", None, False, "红楼梦", AT, b"x", "plain", None),
]
on_postgresql = pytest.mark.skipif(connection.vendor != "postgresql", reason="PostgreSQL's way")


@pytest.mark.parametrize("order", [(0, 1, 2), (2, 1, 0), (0, 0, 0), (1, 1, 1)])
def test_an_update_stores_values_as_given_whether_alike_or_not(db, order):
    staged = stage(*(book(title=f"Owls {n}") for n in range(4))).records.order_by("id")
    ids, stored = list(staged.values_list("id", flat=True)), staged.values_list(*COLUMNS)
    untouched, wanted = stored.last(), [ROWS[n] for n in order]
    rows = [(*r[:4], bulk.moment(r[4]), *r[5:], n) for r, n in zip(wanted, ids, strict=False)]
    bulk.update(StagedRecord, COLUMNS, rows)
    assert list(stored.all()) == [*wanted, untouched]


def test_of_two_updates_to_one_row_the_last_counts(catalog):
    catalog.add(book(), book())
    bulk.update(CatalogRecord, ["title"], [("first", 1), ("other", 2), ("last", 1)])
    assert dict(CatalogRecord.objects.values_list("id", "title")) == {1: "last", 2: "other"}


@on_postgresql
def test_a_value_too_long_is_refused_and_not_cut_short(catalog):
    catalog.add(book(), book())
    with pytest.raises(DataError), transaction.atomic():
        bulk.update(CatalogRecord, ["year"], [("1999", 1), ("19999", 2)])
