"""Turns books.txt into the demo's two files, adding the fields that follow from the rest."""

from collections.abc import Iterator
from dataclasses import dataclass
from importlib.resources import files
from io import BytesIO

from records.record import FIELD_MARK, SUBFIELD_MARK, Field, Record
from records.writing import write

_LEADER = "00000nam a2200000 i 4500"
_LITERARY_FORMS = {"nonfiction": "0", "fiction": "1", "drama": "d", "poetry": "p"}
_PRINTED_TEXT = (
    "336 ##$atext$btxt$2rdacontent",
    "337 ##$aunmediated$bn$2rdamedia",
    "338 ##$avolume$bnc$2rdacarrier",
)


@dataclass(frozen=True, slots=True)
class _Book:
    """One side's description of a book."""

    country: str
    language: str
    kind: str
    damaged: bool
    fields: tuple[Field, ...]

    def text(self, tag: str, codes: str) -> str:
        return Record.of(self.fields).first(tag, codes)

    @property
    def year(self) -> str:
        return self.text("264", "c")[:4]


def catalog_file() -> BytesIO:
    """The library's own records, with their local fields and items."""
    stream = BytesIO()
    write([_held(book, number) for number, book in enumerate(_books("C"), 1)], "marc", stream)
    stream.seek(0)
    return stream


def vendor_file() -> BytesIO:
    """A week's delivery, in which one record is damaged."""
    parts = []
    for number, book in enumerate(_books("V"), 1):
        stream = BytesIO()
        write([_record(book, f"qb{250100 + number}", "Quayside", "250106")], "marc", stream)
        parts.append(_cut_short(stream.getvalue()) if book.damaged else stream.getvalue())
    return BytesIO(b"".join(parts))


def _books(side: str) -> Iterator[_Book]:
    source = files("config.demo").joinpath("books.txt").read_text(encoding="utf-8")
    for block in source.split("\n= ")[1:]:
        heading, *lines = block.splitlines()
        country, language, kind, *flags = heading.split()
        if any(line.startswith(side) for line in lines):
            fields = tuple(_field(line[2:]) for line in lines if line.startswith((side, " ")))
            yield _Book(country, language, kind, "damaged" in flags, fields)


def _held(book: _Book, number: int) -> Record:
    record = _record(book, f"tl{1000 + number}", "TownLib", f"{book.year[2:]}1104")
    fields = [field for field in record.fields if field.tag != "952"]
    for item in book.fields:
        if item.tag == "952":
            [branch], [barcode] = item.values("a"), item.values("p")
            shelf = book.text("090", "ab")
            fields.append(_field(f"952 ##$a{branch}$b{branch}$o{shelf}$p{barcode}$yBK"))
    return record.with_fields([*fields, _field(f"999 ##$c{number}$d{number}")])


def _record(book: _Book, control_number: str, agency: str, entered: str) -> Record:
    illustrated = "a" if "illustrations" in book.text("300", "b") else ""
    coded_data = (
        f"{entered}s{book.year}    {book.country:3}{illustrated:11}"
        f"000 {_LITERARY_FORMS[book.kind]} {book.language} d"
    )
    fields = [
        Field("001", control_number),
        Field("003", agency),
        Field("008", coded_data),
        _field(f"040 ##$a{agency}$beng$erda$c{agency}"),
        *map(_field, _PRINTED_TEXT),
        *book.fields,
    ]
    return Record.of(sorted(fields, key=lambda field: field.tag), _LEADER)


def _field(line: str) -> Field:
    return Field(line[:3], line[4:6].replace("#", " ") + line[6:].replace("$", SUBFIELD_MARK))


def _cut_short(data: bytes) -> bytes:
    """The record without its last five fields, which its directory still lists."""
    return data.rsplit(FIELD_MARK.encode(), 6)[0] + data[-2:]
