"""A job that raises names the record, and the search for it leaves nothing behind."""

import pytest
from django.db import DatabaseError, DataError
from psycopg.errors import DiskFull, RaiseException

from catalog.models import CatalogRecord, RecordVersion
from ils.refresh import exports
from imports import jobs
from imports.intake import receiving
from imports.models import ImportSettings, StagedRecord
from imports.staging import pipeline
from imports.staging.assessment import Assessor
from records.formats import iso2709
from records.record import Record
from tests.builders import book, isbn
from tests.fixtures import as_file, commit, stage

pytestmark = pytest.mark.django_db

NAMED = "Record 5, control number v5"


def books(*lines):
    return [
        book(*lines, f"999 $c{n}$d{n}", title=f"Tides {n}", number=f"v{n}", isbn=isbn(n))
        for n in range(1, 12)
    ]


def overlaying():
    commit(stage(*books()))
    return stage(*books("500 $aRevised."))


def undoing():
    commit(batch := overlaying())
    return jobs.undo(batch)


def staging():
    return receiving.receive(as_file(*books()), "vendor.mrc", ImportSettings())


STEPS = {
    "stage": staging,
    "load": lambda: receiving.receive_catalog(as_file(*books()), "all.mrc"),
    "refresh": lambda: exports.receive(as_file(*books()), "all.mrc"),
    "import": lambda: jobs.approve(overlaying()),
    "undo": undoing,
}


def poison(patch, error):
    """The fifth record can be neither packed nor unpacked."""
    pack, unpack = Record.pack, Record.unpack

    def checked(record):
        if record.control_number == "v5":
            raise error
        return record

    patch.setattr(Record, "pack", lambda self: pack(checked(self)))
    patch.setattr(Record, "unpack", lambda *given: checked(unpack(*given)))


def stored():
    tables = (CatalogRecord, RecordVersion, StagedRecord)
    return [list(each.objects.order_by("pk").values_list()) for each in tables]


def fail(job):
    job = jobs.run(job)
    assert job.state == "failed"
    return job.error.partition(":")[0]


@pytest.mark.parametrize("step", STEPS)
def test_the_record_that_raises_is_named(step, monkeypatch):
    job = STEPS[step]()
    before = stored()
    with monkeypatch.context() as patch:
        poison(patch, KeyError("odd"))
        assert fail(job) == NAMED
    assert stored() == before
    assert jobs.run(jobs.retry(job)).state == "done"


def test_a_record_that_raises_in_matching_is_named(monkeypatch):
    assess = Assessor.assess

    def poisoned(self, rows):
        assess(self, rows)
        return [1 / (row.position - 5) for row in rows]

    monkeypatch.setattr(Assessor, "assess", poisoned)
    assert fail(staging()) == NAMED


def test_a_record_that_breaks_the_parser_is_named_by_its_position(monkeypatch):
    job, parse = staging(), iso2709.parse_regular

    def poisoned(raw, *rest):
        return parse(raw, *rest) if "Tides 5" not in repr(raw) else 1 / 0

    monkeypatch.setattr(iso2709, "parse_regular", poisoned)
    assert fail(job) == "Record 5"


def from_postgresql(cause):
    error = DatabaseError(str(cause))
    error.__cause__ = cause
    return error


@pytest.mark.parametrize(
    ("error", "place"),
    [
        (DataError("too long"), NAMED),
        (from_postgresql(RaiseException("a trigger says no")), NAMED),
        (from_postgresql(DiskFull("full")), "Records 1 to 11"),
        (OSError("full"), "Records 1 to 11"),
    ],
)
def test_a_record_is_not_blamed_for_the_machine(monkeypatch, error, place):
    job = STEPS["import"]()
    poison(monkeypatch, error)
    assert fail(job) == place


def test_an_error_that_does_not_come_again_is_placed_by_its_chunk(monkeypatch):
    assess, errors = Assessor.assess, [KeyError("once")]

    def poisoned(self, rows):
        if errors:
            raise errors.pop()
        assess(self, rows)

    monkeypatch.setattr(Assessor, "assess", poisoned)
    assert fail(staging()) == "Records 1 to 11"
    assert not StagedRecord.objects.exclude(outcome="").exists()


def test_a_record_that_raises_in_matching_while_the_file_is_read_is_named(monkeypatch):
    monkeypatch.setattr(pipeline, "CHUNK", 2)
    monkeypatch.setattr(pipeline, "worth_sharing", lambda job: True)
    job, assess = staging(), Assessor.assess

    def poisoned(self, rows):
        assess(self, rows)
        return [1 / (row.position - 5) for row in rows]

    with monkeypatch.context() as patch:
        patch.setattr(Assessor, "assess", poisoned)
        assert fail(job) == NAMED
    job.refresh_from_db()
    assert job.phase == job.Phase.READING
    assert jobs.run(jobs.retry(job)).state == "done"
    assert not StagedRecord.objects.filter(outcome="").exists()
