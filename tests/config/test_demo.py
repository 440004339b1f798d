from io import BytesIO

import pymarc
import pytest
from stdnum import isbn

from config import demo
from config.demo.books import catalog_file, vendor_file
from imports.commit.forecast import forecast
from imports.models import Batch
from matching.models import Matcher


def read(stream):
    """Each record as pymarc sees it, or None where it is damaged."""
    parts = stream.getvalue().split(b"\x1d")[:-1]
    return [next(pymarc.MARCReader(BytesIO(part + b"\x1d"))) for part in parts]


@pytest.fixture
def batch(librarian):
    demo.install(librarian)
    return Batch.objects.get(file_name__startswith="quayside")


def test_the_vendor_file_shows_every_outcome(batch):
    expected = {"matched": 19, "new": 9, "review": 1, "duplicate": 1, "invalid": 1}
    assert {outcome: batch.counts()[outcome] for outcome in expected} == expected

    outcomes = {staged.title: staged.outcome for staged in batch.records.all()}
    assert outcomes["Pride and prejudice"] == "matched"
    assert outcomes["Frankenstein, or, The modern Prometheus"] == "matched"  # by its ISBN-10
    assert outcomes["Thérèse Raquin"] == "matched"  # held without its accents
    assert outcomes["The war of the worlds"] == "new"  # has the ISBN of The time machine
    assert outcomes["Dracula"] == "review"
    assert outcomes["North and south"] == "new"
    assert outcomes["North and South"] == "duplicate"


def test_a_collections_second_month_is_waiting(batch):
    waiting = forecast(Batch.objects.get(state="staged", collection__name="Lantern e-books"))
    assert (waiting.added, waiting.replaced, waiting.unchanged, waiting.removed) == (1, 2, 5, 1)


def test_installing_again_changes_nothing(batch, librarian):
    before = list(Batch.objects.all())
    demo.install(librarian)
    assert list(Batch.objects.all()) == before


def test_a_rule_that_already_has_the_demos_code_is_kept(librarian):
    rule = Matcher.from_dump({**Matcher.objects.get(code="ISBN").dump(), "code": "ISBN-TITLE"})
    rule.store()
    demo.install(librarian)
    assert Matcher.objects.get(code="ISBN-TITLE").dump() == rule.dump()
    assert (
        Batch.objects.get(file_name__startswith="quayside").counts()["matched"] == 20
    )  # no title check, so no veto


def test_the_records_are_sound_marc_apart_from_the_damaged_one():
    records = read(catalog_file()) + read(vendor_file())
    assert sum(record is None for record in records) == 1
    for record in filter(None, records):
        assert len(record["008"].data) == 40
        assert all(isbn.is_valid(field["a"].split()[0]) for field in record.get_fields("020"))


def test_only_the_catalogue_has_local_work():
    held = read(catalog_file())
    barcodes = [item["p"] for record in held for item in record.get_fields("952")]
    assert len(set(barcodes)) == len(barcodes)
    assert all(tag in record for record in held for tag in ("090", "952", "999"))
    for record in filter(None, read(vendor_file())):
        assert not record.get_fields("090", "590", "690", "856", "952", "999")
