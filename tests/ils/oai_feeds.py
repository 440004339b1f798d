"""Two OAI-PMH servers: an independent one in Perl, and a scripted one for real systems' traps."""

import socket
import subprocess
from contextlib import contextmanager
from pathlib import Path

import pytest

from core.jobs import runner
from ils.connection import connecting, syncing
from records import writing
from records.formats import marcxml
from tests.builders import book
from tests.server import eventually
from tests.services import unavailable

SECONDS = "YYYY-MM-DDThh:mm:ssZ"


def numbered(number, title=None):
    return book(f"999 $c{number}$d{number}", title=title or f"Book {number}")


def titles(catalog):
    return sorted(record.first("245", "a") for record in catalog.contents().values())


def connect(url, **details):
    return connecting.connect(connecting.Details("oai", url, **details))


def sync(complete=False, **options):
    return runner.run(syncing.start("tester", complete, **options))


@contextmanager
def perl_server(folder, records):
    """Gives its address. Every tenth record is served as deleted."""
    path = folder / "records.xml"
    with path.open("wb") as stream:
        writing.write(records, "marcxml", stream)
    modules = ["perl", "-MHTTP::OAI", "-MMojolicious", "-e1"]
    if subprocess.run(["env", *modules], capture_output=True, check=False).returncode:
        unavailable("This test needs Debian's libhttp-oai-perl and libmojolicious-perl")
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    script = Path(__file__).parent / "peers" / "oai-server.pl"

    def listening():
        assert process.poll() is None
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    with subprocess.Popen(["perl", script, path, str(port)], stdout=subprocess.DEVNULL) as process:
        try:
            eventually(listening)
            yield f"http://127.0.0.1:{port}/oai"
        finally:
            process.kill()


def envelope(content, date="2026-01-05T10:00:00Z"):
    return (
        '<?xml version="1.0" encoding="UTF-8"?>'
        '<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/">'
        f"<responseDate>{date}</responseDate>{content}</OAI-PMH>"
    ).encode()


def item(name, metadata):
    header = f"<header><identifier>oai:test:{name}</identifier></header>"
    return f"<record>{header}<metadata>{metadata}</metadata></record>"


def live(name, record=None):
    return item(name, marcxml.serialise(record or numbered(name)).decode())


def deleted(name):
    identifier = f"<identifier>oai:test:{name}</identifier>"
    return f'<record><header status="deleted">{identifier}</header></record>'


def listed(*items, token="", **options):
    content = f"{''.join(items)}<resumptionToken>{token}</resumptionToken>"
    return 200, envelope(f"<ListRecords>{content}</ListRecords>", **options)


def error(code, text="", status=200):
    return status, envelope(f'<error code="{code}">{text}</error>')


class Feed:
    """Answers each ListRecords with the next of `answers`, and then the last again."""

    def __init__(self):
        self.granularity, self.deletions = SECONDS, "persistent"
        self.serve(error("noRecordsMatch"))

    def serve(self, *answers):
        self.answers, self.asked = answers, []

    def __call__(self, request):
        if request.query.pop("verb") == "Identify":
            return 200, envelope(
                f"<Identify><repositoryName>Test</repositoryName>"
                f"<deletedRecord>{self.deletions}</deletedRecord>"
                f"<granularity>{self.granularity}</granularity></Identify>"
            )
        self.asked.append(request.query)
        return self.answers[min(len(self.asked), len(self.answers)) - 1]


@pytest.fixture
def feed(db, web, waits):
    """A scripted feed, connected, with a key in its address as FOLIO has."""
    scripted = Feed()
    scripted.key = "eyJzIjoiU0VDUkVU"
    scripted.url = f"{web(scripted).url}/oai/{scripted.key}"
    connect(scripted.url)
    return scripted
