"""PICA+ is read as K10plus defines it, in new installations and in upgraded ones."""

from importlib import import_module

import pytest
from django.apps import apps

from catalog.indexing import reindexing
from catalog.indexing.shipped_file import shipped_indexes
from catalog.models import Index
from catalog.search.results import Results
from records.description import maps, music, standard_numbers
from records.description.description import Description
from tests.builders import book
from tests.records.files import records

migration = import_module("catalog.migrations.0011_pica_sources")

[TITLE] = records(
    """\
002@ $0Kau
003@ $0100000011
004C $0036000291452
004K $09780306406157
004L $04006381333931
004M $0HB-TR-17
007D $iBest.Nr.$0LV 7714
013E $9123$8Klavierauszug ; ID: gnd/1
021A $aSalzstraßen
021G $aRoutes du sel
035E $a1:24 000$gc
037G $aW 75° W 74° N 38° N 37°
048H $aBlu-ray-Player
""".encode()
)
FOUND_BY = [
    "ean=4006381333931",
    "product-number=4006381333931",
    "upc=036000291452",
    "isbn-cancelled=9780306406157",
    "isbn-all=9780306406157",
    'music="LV 7714"',
    "title=routes",
]


def test_the_description_takes_each_element_from_its_field():
    described = Description(TITLE)
    assert described.scale == "24000"
    assert described.every("variant_titles") == ["Routes du sel"]
    assert described.every("system_details") == ["Blu-ray-Player"]
    assert described.every("report_number") == ["HB-TR-17"]
    assert standard_numbers.publisher_numbers(described) == {"lv 7714"}
    assert len(standard_numbers.products(described)[0].current) == 2
    assert music.presentations(described)
    assert maps.bounds(described) == []


def assert_found_as_k10plus_means_it():
    assert [query for query in FOUND_BY if not Results(query).total] == []
    assert not Results("ean=9780306406157").total


def test_the_shipped_indexes_take_each_number_from_its_field(catalog):
    catalog.add(TITLE)
    assert_found_as_k10plus_means_it()


def index(name):
    return Index.objects.get(record_type="biblio", name=name)


def to_be_rebuilt():
    return set(Index.objects.filter(built_up_to=0).values_list("name", flat=True))


def test_an_upgrade_corrects_the_indexes_and_rebuilds_the_keys(catalog):
    migration.restore(apps, None)
    catalog.add(TITLE)
    assert Results("ean=9780306406157").total == 1
    migration.correct(apps, None)
    assert to_be_rebuilt() == {*migration.CORRECTIONS, "description"}
    reindexing.finish()
    assert_found_as_k10plus_means_it()


def test_a_catalogue_without_pica_gets_the_indexes_and_rebuilds_nothing(catalog):
    migration.restore(apps, None)
    catalog.add(book())
    migration.correct(apps, None)
    assert to_be_rebuilt() == set()
    for name, (_shipped, correction) in migration.CORRECTIONS.items():
        for column in correction:
            assert getattr(index(name), column) == shipped_indexes()["biblio"][name][column]


@pytest.mark.parametrize("edit", [{"pica": "004K$0"}, {"marc21": "024$az"}])
def test_an_index_that_the_library_edited_stays(catalog, edit):
    migration.restore(apps, None)
    Index.objects.filter(pk=index("product-number").pk).update(**edit)
    catalog.add(TITLE)
    before = index("product-number").recipe
    migration.correct(apps, None)
    assert index("product-number").recipe == before
    assert "product-number" not in to_be_rebuilt()
