from importlib import import_module

import pytest
from django.apps import apps

from catalog.models import Index
from tests.builders import book

migration = import_module("catalog.migrations.0013_odd_spaces")


@pytest.mark.parametrize(("space", "rebuilt"), [(" ", []), ("\u00a0", ["description"])])
def test_an_upgrade_rebuilds_the_description_only_if_a_record_has_one(catalog, space, rebuilt):
    catalog.add(book(f"300 $a244{space}p."))
    migration.rebuild(apps, None)
    waiting = Index.objects.filter(built_up_to=0, record_type="biblio")
    assert list(waiting.values_list("name", flat=True)) == rebuilt
