import json
from io import BytesIO
from unicodedata import normalize

import pymarc
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from records.pymarc_bridge import from_pymarc, to_pymarc
from records.record import Field, Flavour, Record
from records.writing import Written, write
from tests.builders import book
from tests.records.files import BOOKS, FIRST, MARC_FORMATS, SECOND, THIRD, records, written

letters = st.characters(exclude_categories=["Cs", "Cc", "Cn"]) | st.sampled_from('\t\r\n<&" \x85')
values = st.text(letters, max_size=12).map(lambda text: normalize("NFC", text))
fields = st.builds(Field, st.sampled_from(["001", "008", "FMT"]), values.map("BK".__add__)).filter(
    lambda field: field.text == normalize("NFC", field.text)
) | st.builds(
    Field.of,
    st.sampled_from(["020", "245", "CAT"]),
    st.text(' 01"<', min_size=2, max_size=2),
    st.lists(st.tuples(st.sampled_from('ab9&"'), values), min_size=1, max_size=3),
)
files = st.lists(st.lists(fields, min_size=1, max_size=4).map(Record.of), min_size=1, max_size=3)


@pytest.mark.parametrize("format", MARC_FORMATS)
@settings(max_examples=60, derandomize=True, deadline=None)
@given(files)
def test_what_is_written_is_read_back(format, originals):
    assert records(written(originals, format)) == originals


def test_iso2709_is_what_pymarc_writes():
    assert written(BOOKS) == b"".join(to_pymarc(record).as_marc() for record in BOOKS)


def test_pymarc_reads_the_xml_and_json_with_the_leader_of_iso2709():
    (from_xml,) = pymarc.parse_xml_to_array(BytesIO(written([SECOND], "marcxml")), strict=True)
    (from_json,) = pymarc.JSONReader(written([SECOND], "json").decode())
    assert from_pymarc(from_xml) == from_pymarc(from_json) == SECOND
    assert str(from_xml.leader) == str(from_json.leader) == written([SECOND])[:24].decode()


def test_json_has_a_record_a_line():
    lines = written([book(title="Salt\n\u2028roads"), THIRD], "json").decode().splitlines()
    assert [list(json.loads(line)) for line in lines] == [["leader", "fields"]] * 2


def test_iso2709_is_filled_to_its_last_byte_and_no_further():
    def padded(size):
        return book(*["500 $a" + "x" * 9_994] * 9, "590 $a" + "x" * size)

    room = 99_999 - len(written([padded(0)]))
    assert len(written([padded(room)])) == 99_999
    assert write([padded(room + 1)], "marc", BytesIO()).count == 0


@pytest.mark.parametrize(
    ("format", "record", "reason"),
    [
        ("marc", book("500 $a" + "é" * 5_000, number="x9"), "field 500 has 10,005 bytes"),
        ("marc", book(*["500 $a" + "x" * 9_000] * 12, number="x9"), "ISO 2709 holds 99,999"),
        ("marcxml", book("500 $\x19Salt", number="x9"), "control character U+0019"),
        ("json", book("500 ##loose$aNote", number="x9"), "text outside its subfields"),
        ("json", Record.of([Field("003@", "\x1f0x9")], flavour=Flavour.PICA), "a PICA+ record"),
    ],
)
def test_a_record_that_does_not_fit_is_reported_and_left_out(format, record, reason):
    stream = BytesIO()
    result = write([FIRST, record, THIRD], format, stream)
    (problem,) = result.problems
    assert problem.startswith("Record 2 (x9) was left out: ")
    assert reason in problem
    assert result.count == 2
    assert records(stream.getvalue()) == [FIRST, THIRD]


def test_xml_keeps_a_record_without_the_characters_it_forbids_and_says_so():
    stream = BytesIO()
    result = write([FIRST, book("007 t\x00a", title="Salt\x19s", number="x9")], "marcxml", stream)
    assert records(stream.getvalue()) == [FIRST, book("007 ta", title="Salts", number="x9")]
    assert (result.count, result.problems) == (2, ())
    (note,) = result.notes
    assert note.startswith("Record 2 (x9) was written without")
    assert "U+0000 in 007, U+0019 in 245" in note


def test_no_records_make_a_well_formed_collection():
    stream = BytesIO()
    assert write([], "marcxml", stream) == Written(0, ())
    assert pymarc.parse_xml_to_array(BytesIO(stream.getvalue())) == []


def test_an_unknown_format_is_refused():
    with pytest.raises(ValueError, match="Choose one of marc, marcxml, json"):
        write(BOOKS, "csv", BytesIO())
