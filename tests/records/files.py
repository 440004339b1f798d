"""Files for the reader tests, and short ways to look at what was read."""

import tarfile
import zipfile
from io import BytesIO

from records.reading import Entry, Problem, read
from records.writing import write
from tests.builders import book

FIRST = book(title="Salt roads", number="a1")
SECOND = book(title="Misère à Besançon", author="Müller, Zoë", number="b2")
THIRD = book(title="Tide tables", number="c3")
BOOKS = [FIRST, SECOND, THIRD]
MARC_FORMATS = ["marc", "marcxml", "json", "mrk"]


def written(records, format="marc"):
    stream = BytesIO()
    assert write(records, format, stream).problems == ()
    return stream.getvalue()


def zipped(members, method=zipfile.ZIP_DEFLATED):
    stream = BytesIO()
    with zipfile.ZipFile(stream, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, method)
    return stream.getvalue()


def results(data, **options):
    return list(read(BytesIO(data), **options))


def records(data, **options):
    """The records in a file, with None in the place of each problem."""
    return [
        found.record if isinstance(found, Entry) else None for found in results(data, **options)
    ]


def problems(data, **options):
    return [found for found in results(data, **options) if isinstance(found, Problem)]


def iso2709(*fields, coding=b"a", stored_backwards=False):
    """A binary record from (tag, bytes) pairs, made without the writer under test."""
    body, entries = b"", []
    for tag, data in reversed(fields) if stored_backwards else fields:
        entries.append(b"%b%04d%05d" % (tag, len(data) + 1, len(body)))
        body += data + b"\x1e"
    directory = b"".join(reversed(entries) if stored_backwards else entries) + b"\x1e"
    base = 24 + len(directory)
    leader = b"%05dnam %b22%05d   4500" % (min(base + len(body) + 1, 99_999), coding, base)
    return leader + directory + body + b"\x1d"


def titled(title, coding=b"a"):
    return iso2709((b"245", b"10\x1fa" + title), coding=coding)


def tarred(members, compression=""):
    stream = BytesIO()
    with tarfile.open(fileobj=stream, mode=f"w:{compression}") as archive:
        for name, content in members.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(content)
            archive.addfile(entry, BytesIO(content))
    return stream.getvalue()


def noted(data):
    """The records in a file, and the notes on the file as a whole."""
    notes = []
    return records(data, notes=notes), notes
