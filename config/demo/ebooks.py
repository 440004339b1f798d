"""Two months of a vendor's e-book collection, made from the demo's books."""

from io import BytesIO

from config.demo.books import catalog_file
from records.reading import Entry, read
from records.record import Field, Record
from records.writing import write

NAME = "Lantern e-books"
_KEPT = ("100", "240", "245", "650")
_TITLES = 8


def first_month() -> BytesIO:
    return _file([_ebook(book, n, "read") for n, book in enumerate(_books()[:_TITLES], 1)])


def second_month() -> BytesIO:
    """A complete set. The first title has gone, the next two have moved, and the last is new."""
    books = list(enumerate(_books()[: _TITLES + 1], 1))[1:]
    return _file([_ebook(book, n, "titles" if n in (2, 3) else "read") for n, book in books])


def _books() -> list[Record]:
    return [item.record for item in read(catalog_file()) if isinstance(item, Entry)]


def _ebook(book: Record, number: int, path: str) -> Record:
    coded = book.control("008")
    fields = [
        Field("001", f"lan{7000 + number}"),
        Field("003", "Lantern"),
        Field("008", f"{coded[:7]}2024{coded[11:23]}o{coded[24:]}"),
        *(field for field in book.fields if field.tag in _KEPT),
        Field.of("264", " 1", [("a", "Bristol :"), ("b", "Lantern Digital,"), ("c", "2024.")]),
        Field.of("300", "  ", [("a", "1 online resource")]),
        Field.of("338", "  ", [("a", "online resource"), ("b", "cr"), ("2", "rdacarrier")]),
        Field.of("856", "40", [("u", f"https://lantern.example/{path}/{7000 + number}")]),
    ]
    return book.with_fields(sorted(fields, key=lambda field: field.tag))


def _file(records: list[Record]) -> BytesIO:
    stream = BytesIO()
    write(records, "marc", stream)
    stream.seek(0)
    return stream
