import pytest
from django.db.models import Q

from catalog.models import CatalogRecord
from core.db.lookups import MANY
from tests.builders import book

OTHERS = list(range(1000, 1000 + MANY))


@pytest.mark.parametrize("kind", [list, tuple, set, iter])
@pytest.mark.parametrize("wanted", [[1, 3], [3, None, 1, 1, -2], ["1", 3]])
def test_a_long_list_finds_what_a_short_one_does(catalog, kind, wanted):
    catalog.add(*(book(title=f"Owls {n}") for n in range(3)))
    ids = CatalogRecord.objects.order_by("id").values_list("id", flat=True)
    assert list(ids.filter(pk__in=kind([*wanted, *OTHERS]))) == [1, 3]
    assert list(ids.filter(~Q(pk__in=kind([*wanted, *OTHERS])))) == [2]


def test_only_plain_integers_are_written_into_the_statement(db):
    def bound(values):
        return CatalogRecord.objects.filter(pk__in=values).query.sql_with_params()[1]

    assert bound([7, *OTHERS]) == ()
    assert bound(["7", *OTHERS]) == (7, *OTHERS)
    with pytest.raises(ValueError, match="expected a number"):
        bound(["7) OR (1", *OTHERS])


def test_more_numbers_than_sqlite_can_bind(catalog):
    catalog.add(book())
    assert CatalogRecord.objects.filter(pk__in=list(range(300_000))).count() == 1
