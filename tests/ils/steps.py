"""Steps of the round trip by files."""

from catalog.models import LibrarySystem, SystemRecord
from ils.models import Part
from ils.refresh import exports
from ils.refresh.arrival import COUNTS
from ils.waiting.downloads import Results
from imports import jobs
from imports.intake import receiving
from tests.fixtures import as_file, commit, finish, stage


def load(*records):
    return finish(receiving.receive_catalog(as_file(*records), "export.mrc")).batch


def start_refresh(*records, complete=False):
    return jobs.run(exports.receive(as_file(*records), "export.mrc", complete=complete))


def refresh(*records, complete=False):
    """The counts that are not zero."""
    job = start_refresh(*records, complete=complete)
    assert job.state == "done", job.error
    return {name: job.result[name] for name in COUNTS if job.result.get(name)}


def take_in(*records, **settings):
    batch = stage(*records, **settings)
    commit(batch)
    return batch


def results(part=Part.ALL, batch=None):
    found = Results(part, batch)
    return list(found.lines() if part.is_list else found.records())


def download(part=Part.ALL, person=""):
    found = Results(part, person=person)
    list(found.lines() if part.is_list else found.records())
    return found.download


def mark_of(record_id):
    return f"035 $a(Dovetail){LibrarySystem.current().token}-{record_id}"


def numbers():
    """Each numbered record's id, by its number."""
    return dict(SystemRecord.objects.numbered().values_list("number", "id"))


def waiting():
    return SystemRecord.objects.waiting().count()
