"""A vendor's folder, and feeds that read it."""

import io
import itertools
import os
import zipfile

from feeds.fetching import configuring, running, sources
from feeds.models import Feed
from tests.builders import book, isbn
from tests.fixtures import as_file

_clock = itertools.count(1_700_000_000, 10)


def titles(*serials, note=""):
    books = (
        book(
            f"856 40$uhttps://vendor.example/{n}{note}",
            title=f"Title {n}",
            number=f"v{n}",
            isbn=isbn(n),
        )
        for n in serials
    )
    return as_file(*books).read()


def put(folder, name, data):
    """Each file is dated later than the last."""
    path = folder / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(data)
    os.utime(path, (moment := next(_clock), moment))
    return path


def zipped(data):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("records.mrc", data)
        archive.writestr("README.txt", "Thank you.")
    return packed.getvalue()


def add_feed(address, source=None, **settings):
    chosen = {"name": "Salt Press", "new_files": "*.mrc", "delete_files": "*delete*"} | settings
    feed = configuring.save(Feed(**chosen), "Salt e-books")
    sources.set_source(feed, sources.Source(address=address, **(source or {})))
    return feed


def run(feed):
    """The run's error, if any."""
    feed.refresh_from_db()
    error = running.run_here(feed).error
    feed.refresh_from_db()
    return error


def states(feed):
    return {str(row): row.state for row in feed.files.order_by("pk")}
