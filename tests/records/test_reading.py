"""What holds for every format: detection, re-saved files, refusals and streaming."""

import gzip
from io import BytesIO
from unicodedata import normalize

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from records.formats import source
from records.reading import FORMATS, Entry, Problem, UnreadableFile, read
from records.record import Flavour, Record
from tests.builders import authority, book, marc
from tests.records.files import (
    BOOKS,
    FIRST,
    MARC_FORMATS,
    THIRD,
    problems,
    records,
    results,
    written,
    zipped,
)

every_format = pytest.mark.parametrize("format", MARC_FORMATS)

RESAVED = {
    "gzip": gzip.compress,
    "zip": lambda data: zipped({"week 1/books": data}),
    "byte-order mark": lambda data: b"\xef\xbb\xbf" + data,
    "UTF-16": lambda data: data.decode().encode("utf-16"),
    "UTF-16 big-endian, unmarked": lambda data: data.decode().encode("utf-16-be"),
    "UTF-16 in gzip": lambda data: gzip.compress(data.decode().encode("utf-16")),
    "UTF-32": lambda data: data.decode().encode("utf-32"),
    "CRLF": lambda data: data.replace(b"\n", b"\r\n").replace(b"\x1d", b"\x1d\r\n"),
    "blank lines": lambda data: b"\n\n" + data.replace(b"\n", b"\n\n"),
    "Ctrl-Z": lambda data: data + b"\x1a",
    "padding": lambda data: data + b"\0" * 2048,
    "Windows-1252": lambda data: data.decode().encode("cp1252"),
    "decomposed": lambda data: normalize("NFD", data.decode()).encode(),
}


def many(count):
    return [book(title=f"Été {number}", number=f"n{number}") for number in range(count)]


@every_format
def test_a_clean_file_gives_numbered_records_and_no_warnings(format):
    assert results(written(BOOKS, format)) == [Entry(n, r, ()) for n, r in enumerate(BOOKS, 1)]


@every_format
@pytest.mark.parametrize("how", RESAVED)
def test_a_resaved_file_gives_the_same_records(format, how):
    assert records(RESAVED[how](written(BOOKS, format))) == BOOKS


def test_blanks_added_to_every_line_of_marcedit_text_are_dropped_with_a_warning():
    books = [*BOOKS, book("010 $a   85012345 ")]
    found = results(written(books, "mrk").replace(b"\r\n", b" \r\n"))
    assert [entry.record for entry in found] == books
    assert all("end of every line" in entry.warnings[0] for entry in found)


@every_format
def test_two_files_joined_end_to_end_are_read_as_one(format):
    assert records((b"\xef\xbb\xbf" + written(BOOKS, format)) * 2) == BOOKS * 2


@every_format
def test_a_guessed_encoding_is_a_warning_with_a_sample_on_that_record_only(format):
    first, second, third = results(written(BOOKS, format).decode().encode("cp1252"))
    assert "read as Windows-1252, giving “Müller, Zoë, Misère”" in second.warnings[-1]
    assert first.warnings == third.warnings == ()


@every_format
def test_an_encoding_that_cannot_be_told_is_a_problem_until_it_is_chosen(format):
    russian = book(title="Война и мир")
    data = written([FIRST, russian], format).decode().encode("cp1251")
    assert problems(data)[0].message.endswith("Choose the encoding and stage again.")
    assert records(data, encoding="CP1251") == [FIRST, russian]


@every_format
def test_flavour_is_judged_record_by_record(format):
    mixed = [
        FIRST,
        authority("100 1#$aVane, Ida"),
        marc("004 a1", "852 0#$bMain", leader="00000nx  a22000001n 4500"),
        marc("200 1#$aSel", leader="00000nam  2200000   450 ", flavour=Flavour.UNIMARC),
        marc(
            "100 $a20200101afrey50      ba0",
            "210 02$aSénat",
            leader="00000nx  b2200000   450 ",
            flavour=Flavour.UNIMARC,
        ),
    ]
    assert records(written(mixed, format)) == mixed


@pytest.mark.parametrize("format", ["marc", "marcxml", "json"])
def test_a_file_cut_short_keeps_its_whole_records(format):
    data = written(BOOKS, format)
    assert records(data[: data.index(b"tables")]) == [*BOOKS[:2], None]


@every_format
def test_a_gzip_file_cut_short_keeps_its_whole_records_and_says_so_once(format):
    books = many(300)
    data = gzip.compress(written(books, format))
    *whole, last = results(data[: len(data) // 2])
    assert len(whole) > 50
    assert [entry.record for entry in whole] == books[: len(whole)]
    assert last.position == len(whole) + 1
    assert "the gzip file is cut short" in last.message


def test_a_gzip_file_with_the_wrong_checksum_ends_in_a_problem():
    data = gzip.compress(written(BOOKS))
    assert records(data[:-8] + bytes(8)) == [*BOOKS, None]


@every_format
def test_a_long_file_is_read_as_it_is_needed(format):
    books = [book("500 $a" + "x" * 3000, number=f"n{number}") for number in range(400)]
    stream = BytesIO(written(books, format))
    found = read(stream)
    assert next(found).record == books[0]
    assert stream.tell() < len(stream.getvalue()) / 3
    assert [entry.record for entry in found] == books[1:]


@pytest.mark.parametrize("format", ["marcxml", "json"])
def test_a_record_past_the_size_limit_is_a_problem_and_the_next_is_read(format, monkeypatch):
    huge = book("500 $a" + "x" * 1_200_000)
    data = written([FIRST, huge, THIRD], format)
    assert records(data) == [FIRST, huge, THIRD]
    monkeypatch.setattr(source, "MAX_RECORD_BYTES", 2**19)
    assert "the size limit" in problems(data)[0].message
    assert [record for record in records(data) if record] == [FIRST, THIRD]


@pytest.mark.parametrize(
    ("data", "kind"),
    [
        (b"", "is empty"),
        (b"\xef\xbb\xbf\r\n", "is empty"),
        (gzip.compress(b""), "is empty"),
        (b"\x1f\x8bnot really", "gzip file is corrupt"),
        (b"%PDF-1.7\n", "a PDF"),
        (zipped({"xl/workbook.xml": "<workbook/>"}), "a spreadsheet"),
        (zipped({}), "a zip archive with no record files"),
        (gzip.compress(zipped({"a.mrc": written(BOOKS)})), "an archive inside a gzip file"),
        (b"isbn,title\n123,Salt roads\n", "a spreadsheet saved as text"),
        (b"<!DOCTYPE html><html><p>Sign in</p></html>", "a web page"),
        (b"<ONIXMessage><record/></ONIXMessage>", "XML with no MARC records"),
        (b'[{"title": "Salt roads"}]', "JSON with no MARC records"),
        (bytes(range(256)), "not in a known record format"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
@pytest.mark.parametrize("format", [None, *FORMATS])
def test_a_file_that_is_not_records_is_refused_before_anything_is_yielded(data, kind, format):
    with pytest.raises(UnreadableFile, match=kind):
        read(BytesIO(data), format=format)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"format": "csv"}, "Unknown format 'csv'. Choose one of marc, marcxml, json"),
        ({"encoding": "rot13"}, "Unknown encoding 'rot13'. Choose one of utf-8, marc-8"),
        ({"format": "json"}, r"The file is MARC \(ISO 2709\)"),
        ({"encoding": "utf-16"}, "The file is not UTF-16"),
    ],
)
def test_a_wrong_choice_is_refused_with_the_remedy(options, message):
    with pytest.raises(UnreadableFile, match=message):
        read(BytesIO(written(BOOKS)), **options)


splinters = st.sampled_from(
    [*(bytes([byte]) for byte in b'\0\x1b\x1d\x1e\x1f\xc3\xe2\xff <>&"{}[]\\9'), b"<!--", b""]
) | st.binary(max_size=4)


@every_format
@example([(0, 1, b"[")])
@settings(max_examples=300, derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.integers(0, 1000), st.integers(0, 3), splinters), max_size=4))
def test_damage_to_one_record_never_costs_its_neighbours(format, edits):
    data = written(BOOKS, format)
    marker = {"marc": b"\x1d", "marcxml": b"</record>\n", "json": b"\n", "mrk": b"\r\n\r\n"}[format]
    before, middle, *after = data.split(marker)
    middle += marker
    for place, removed, added in edits:
        at = place % len(middle)
        middle = middle[:at] + added + middle[at + removed :]

    found = results(before + marker + middle + marker.join(after))

    assert [result.position for result in found] == list(range(1, len(found) + 1))
    assert len(found) >= 3
    assert (found[0].record, found[-1].record) == (FIRST, THIRD)
    for result in found:
        if isinstance(result, Problem):
            assert result.message.startswith(f"Record {result.position}, ")
            assert result.message.isprintable()
        else:
            assert Record.unpack(result.record.pack()) == result.record
            assert "\x1d" not in result.record.text


@pytest.mark.parametrize(
    "data",
    [
        b"00080nM2.01200024      h001 HT1\x1e331 Salt roads\x1e\x1d",
        b"### 00080nM2.01200024      h\r\n001 HT1\r\n331 Salt roads\r\n",
        b'<datei xmlns="http://www.ddb.de/professionell/mabxml/mabxml-1.xsd"><datensatz/></datei>',
        b'<OAI-PMH><record><datensatz typ="h" status="n" mabVersion="M2.0"/></record></OAI-PMH>',
        b"<record><leader>00080nM2.01200024      h</leader></record>",
        b"000000001 LDR   L 00080nM2.01200024------h\n000000001 331   L $$aSalt roads\n",
    ],
    ids=["tape", "disk", "MABxml", "MABxml by OAI", "Aleph XML", "Aleph sequential"],
)
def test_mab2_is_refused_by_name(data):
    with pytest.raises(UnreadableFile, match="The file is MAB2"):
        read(BytesIO(data))
