"""Small invented files, each of which reproduces a kind of fault that librarians report."""

from pathlib import Path

from records.reading import Entry, read

FOLDER = Path(__file__).resolve().parent


def records(case, name):
    """For example `records("matching/upc-only", "incoming.mrk")`."""
    with (FOLDER / case / name).open("rb") as stream:
        return [item.record for item in read(stream) if isinstance(item, Entry)]
