"""Invented records in every format, for tests that must run without the real ones.

`books.*` are the same two MARC 21 records, and `titles.*` the same two PICA+ titles. Dovetail's
writers made none of these files. Each `*-update` file revises the first record and adds another.
"""

from pathlib import Path

FOLDER = Path(__file__).resolve().parent

BOOKS = {
    "books.mrc": "marc",
    "books-marc8.mrc": "marc",
    "books.xml": "marcxml",
    "books.jsonl": "json",
    "books.mrk": "mrk",
    "books.seq": "aleph",
}
TITLES = {
    "titles.pp": "pica-plain",
    "titles.dat": "pica-normalized",
    "titles.bin": "pica-binary",
    "titles.import": "pica-import",
    "titles.xml": "pica-xml",
    "titles.jsonl": "pica-json",
}


def sample(name):
    return (FOLDER / name).read_bytes()
