import json
from importlib import import_module
from types import SimpleNamespace

import pytest
from django.apps import apps
from django.core.management import CommandError, call_command
from django.db.models import Case, Value, When

from catalog.models import RecordVersion, SystemRecord
from catalog.writer import Cause, Change, write
from ils import numbers as system_numbers
from ils.models import Part
from imports.models import Batch
from tests.fixtures import as_file, revert
from tests.ils.steps import load, numbers, refresh, results, take_in, waiting
from tests.ils.test_refresh import koha, vendor


@pytest.fixture
def run(catalog, capsys):
    def call(*arguments):
        call_command(*map(str, arguments))
        return capsys.readouterr()

    return call


def saved(path, *records):
    path.write_bytes(as_file(*records).read())
    return path


def test_a_complete_refresh_removes_much_only_with_yes(run, tmp_path):
    load(koha(1), koha(2))
    export = saved(tmp_path / "export.mrc", koha(1, "500 $aNew"))
    with pytest.raises(CommandError, match=r"lacks 1 of our 2 .* with --yes"):
        run("refresh", export, "--complete")
    assert len(numbers()) == 2
    counts = json.loads(run("refresh", export, "--complete", "--yes", "--json").out)
    assert counts == {"added": 0, "replaced": 1, "unchanged": 0, "removed": 1, "conflicts": 0}


def test_results_name_their_download_and_what_they_leave_out(run, catalog, tmp_path):
    load(koha(1))
    catalog.remove(1)
    take_in(vendor(2))
    notes = run("results", "--to", "mrk", "--output", tmp_path / "out").err
    assert "Title 2" in (tmp_path / "out").read_text()
    assert "1 more wait" in notes
    run("results", "--loaded", notes.partition("--loaded ")[2].partition("`")[0])
    assert waiting() == 1
    run("results", "--part", "removed", "--output", tmp_path / "out")
    assert (tmp_path / "out").read_text() == "1\n"


def test_the_system_is_koha_until_another_is_named(run):
    assert run("system").out.startswith("koha\n")
    assert json.loads(run("system", "907a", "--json").out)["system"] == "907$a"


def test_the_upgrade_learns_numbers_from_loads_and_own_records(catalog):
    def written(changes, **columns):
        batch = Batch.objects.create(state="committed", **columns)
        write(changes, Cause("", "", batch.pk, revertible=True))
        return batch

    loaded = written([Change(koha(n)) for n in (1, 2, 3)], source_name="load")
    written([Change(koha(2, "500 $aTwice")), Change(koha(4))], own_records=True)
    written([Change(koha(1, "952 $aCPL$yBK"), 1), Change(koha(9)), Change(None, 3)])
    SystemRecord.objects.all().delete()
    kind = Case(When(source_name="load", then=Value("load")), default=Value("import"))
    then = {"Batch": SimpleNamespace(objects=Batch.objects.annotate(kind=kind))}
    models = SimpleNamespace(
        get_model=lambda app, name: then.get(name) or apps.get_model(app, name)
    )
    import_module("ils.migrations.0003_learn_numbers").learn(models, None)

    assert numbers() == {"1": 1, "2": 2, "3": 3, "4": 5}
    assert system_numbers.clashes() == [("2", 4, 2)]
    assert [len(results(part)) for part in (Part.NEW, Part.NEW_ITEMS, Part.REMOVED)] == [1, 1, 1]
    assert RecordVersion.objects.exclude(system_before=None).count() == 5
    refresh(koha(1, "952 $00$aCPL$yBK$97"))
    assert results(Part.NEW_ITEMS) == []
    assert revert(loaded)["removed"] == 1
    assert results(Part.REMOVED) == ["3"]
