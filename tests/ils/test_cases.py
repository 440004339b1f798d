"""The reported faults of the round trip, by refresh and by a batch of own records alike."""

import gzip

import pytest

from catalog.verification import faults
from ils.models import Part
from imports.models import OverlaySet
from records.reading import read
from records.record import RecordType
from tests.cases import records
from tests.fixtures import commit, stage
from tests.ils.steps import load, numbers, refresh, results, take_in, waiting


def case(name, file):
    return records(f"system/{name}", file)


def own_records(*export):
    counts = commit(stage(*export, rule=None, own_records=True))
    return {name: count for name, count in counts.items() if count and name != "items"}


@pytest.fixture(params=[refresh, own_records])
def follow(request, catalog):
    return request.param


def test_a_number_outranks_any_likeness(follow, catalog):
    held, changed = case("wrong-number", "koha.mrk"), case("wrong-number", "changed.mrk")
    load(*held)
    assert follow(*changed) == {"added": 1, "replaced": 1}
    by_number = {number: catalog[record_id] for number, record_id in numbers().items()}
    assert by_number == {"5": held[0], "900": changed[0], "6": changed[1]}
    assert results() == []


def test_items_that_come_back_are_not_doubled(follow, catalog):
    take_in(*case("doubled-items", "vendor.mrk"), rule=None)
    [sent] = results()
    assert len(sent.texts("952")) == 2
    for name in ("koha1.mrk", "koha2.mrk"):
        [export] = case("doubled-items", name)
        assert follow(export) == {"replaced": 1}
        assert catalog.contents() == {numbers()["77"]: export}
        assert results() == []


def test_items_are_not_doubled_even_if_they_left_by_another_way(follow, catalog):
    take_in(*case("doubled-items", "vendor.mrk"), rule=None)
    [export] = case("doubled-items", "koha1.mrk")
    follow(export)
    assert list(catalog.contents().values()) == [export]


def test_no_authority_goes_out_with_a_foreign_001(catalog):
    load(*case("foreign-001", "koha.mrk"))
    for name in ("v1.mrk", "v2.mrk"):
        batch = take_in(*case("foreign-001", name), rule=None)
        [sent] = results(batch=batch)
        assert (sent.control("001"), sent.control("003")) == ("", "")
        assert "(OtherKoha)12" in sent.values("035", "a")
    assert sent.values("400", "a") == ["Stephen, Virginia"]
    assert catalog[numbers()["12"]].values("100", "a") == ["Austen, Jane"]


def test_no_unimarc_record_goes_out_with_a_foreign_001(catalog):
    load(*case("foreign-001", "ukoha.mrk"))
    everything = OverlaySet.objects.get(name="Replace everything")
    for name, overlay_set in (("u1.mrk", everything), ("u2.mrk", None)):
        batch = take_in(*case("foreign-001", name), overlay_set=overlay_set)
        [sent] = results(batch=batch)
        assert (sent.control("001"), sent.values("090", "a9")) == ("5", ["5"])
        assert catalog[numbers()["5"]].control("001") == "5"
    assert sent.values("330", "a") == ["Un livre."]


def test_updated_items_go_back_as_updates(catalog):
    load(*case("updated-item", "koha.mrk"))
    take_in(*case("updated-item", "vendor.mrk"), item_action="replace")
    [sent] = results(Part.UPDATED_ITEMS)
    assert (sent.values("952", "9"), sent.values("952", "o")) == (["501", "502"], ["NEW", "NEW"])
    assert results(Part.NEW_ITEMS) == results(Part.CHANGED) == []
    assert results() == [sent]


@pytest.mark.parametrize("name", ["biblios-with-items", "authorities"])
def test_kohas_own_export_changes_nothing(catalog, shared_data, name):
    with gzip.open(shared_data / "samples" / f"koha-{name}.xml.gz") as stream:
        export = [entry.record for entry in read(stream)]
    load(*export)
    before = catalog.contents()
    assert len(before) == len(numbers()) == len(export)
    assert refresh(*export, complete=True) == {"unchanged": len(export)}
    if export[0].record_type is RecordType.BIBLIO:
        assert own_records(*export) == {"unchanged": len(export)}
    load(*export)
    assert catalog.contents() == before
    assert waiting() == 0
    assert list(faults()) == []
