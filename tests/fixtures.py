"""A catalogue to fill, and a way to take records through an import."""

import io

import pytest

from catalog.models import CatalogRecord
from catalog.writer import Cause, Change, write
from imports import jobs
from imports.intake import receiving
from imports.models import ImportSettings
from matching.models import Matcher
from records import writing


class Shelves:
    def add(self, *records):
        """The number of the one record given, or the numbers of several."""
        ids = write([Change(record) for record in records], Cause("test"))
        return ids[0] if len(ids) == 1 else ids

    def put(self, record_id, record):
        write([Change(record, record_id)], Cause("test"))

    def remove(self, record_id):
        self.put(record_id, None)

    def lock(self, record_id):
        CatalogRecord.objects.filter(pk=record_id).update(locked=True)

    def __getitem__(self, record_id):
        return CatalogRecord.objects.get(pk=record_id).record

    def contents(self):
        return {row.pk: row.record for row in CatalogRecord.objects.order_by("id")}


@pytest.fixture
def catalog(db):
    return Shelves()


def as_file(*records, format="marc"):
    """Bytes among the records go into the file as they are."""
    stream = io.BytesIO()
    for record in records:
        if isinstance(record, bytes):
            stream.write(record)
        else:
            assert writing.write([record], format, stream).count == 1
    stream.seek(0)
    return stream


def finish(job):
    job = jobs.run(job)
    assert job.state == "done", job.error
    return job


def stage(*records, rule="ISBN", format="marc", user=None, **settings):
    matcher = Matcher.by_code(rule) if isinstance(rule, str) else rule
    file = as_file(*records, format=format)
    chosen = ImportSettings(rule=matcher, **settings)
    return finish(receiving.receive(file, "vendor.mrc", chosen, user=user)).batch


def commit(batch):
    return finish(jobs.approve(batch, "tester")).result


def revert(batch):
    return finish(jobs.undo(batch, "tester")).result


def rows(batch):
    return list(batch.records.order_by("position"))


def outcomes(batch):
    """Each record's outcome, the reason if it needs review, or how it is surely withdrawn."""
    withdrawals = {"remove": "record_goes", "unlink": "record_stays"}
    return [row.reason or withdrawals.get(row.proposed, row.outcome) for row in rows(batch)]


DAMAGED = b"00123nam a2200049   4500 this is no directory\x1e\x1d"
