import io

import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from records import writing
from records.pica.assembly import head_of
from records.pica.formats import WRITERS
from records.reading import Entry, Problem, UnreadableFile, read
from records.record import Field, Flavour, Record
from records.text import TextError, from_text, to_text

ONE = from_text("003@ $01\n021A $aDie Bücher für $$5$hMüller\n101@ $a20\n203@/101 $07")
TWO = from_text("003@ $02\n045F/01 $a830")
THREE = from_text("003@ $03")
VALUES = st.text('ab $ƒü€<&"\\[]{}#\t\x85\u2028民', max_size=8)
FIELDS = st.builds(
    lambda tag, number, subfields: Field.of(tag, head_of(tag, number), subfields),
    st.sampled_from(["021A", "045F", "101@", "209A"]),
    st.sampled_from([0, 1, 42]),
    st.lists(st.tuples(st.sampled_from("a09A"), VALUES), min_size=1, max_size=3),
)
RECORDS = st.lists(FIELDS, max_size=5).map(lambda more: THREE.with_fields(THREE.fields + more))


def written(records, format):
    stream = io.BytesIO()
    assert writing.write(records, format, stream).problems == ()
    return stream.getvalue()


def results(data):
    return list(read(io.BytesIO(data)))


def records(data):
    return [result.record for result in results(data)]


@pytest.mark.parametrize(
    ("stem", "extensions"),
    [
        ("PICA-Data/pica", "plain plus binary import json xml ppxml pixml"),
        ("PicaReader/single_record", "pp xml"),
        # ada.xml is no twin: it lacks the occurrences of three fields.
        ("pica-rs/ada", "dat bin plain txt import json"),
        ("pica-rs/algebra", "dat txt"),
    ],
)
def test_twins_give_equal_records(shared_data, stem, extensions):
    paths = [shared_data / "pica" / f"{stem}.{each}" for each in extensions.split()]
    first, *others = [records(path.read_bytes()) for path in paths]
    assert first
    assert others == [first] * len(others)


def test_a_winibw_download_has_its_links_parted_from_their_names(shared_data):
    found = records((shared_data / "pica/qa-catalogue/picaplus-sample.txt.gz").read_bytes())
    assert len(found) == 373
    assert {len(link) for record in found for link in record.values("028A", "9")} == {9, 10}
    assert any(record.first("028A", "8").startswith("Schmitt, Michael") for record in found)


def test_the_levels_of_a_database_dump_are_one_record(shared_data):
    first, _second, cut = results((shared_data / "pica/PICA-Data/dump.dat").read_bytes())
    assert first.record.values("101@", "a") == ["22"]
    assert len(first.record.texts("203@")) == 1
    assert "breaks off" in cut.message


@pytest.mark.parametrize("format", WRITERS)
@seed(1)
@settings(max_examples=40, deadline=None)
@given(st.lists(RECORDS, min_size=1, max_size=3))
def test_records_come_back_as_they_were_written(format, some):
    assert records(written(some, format)) == some


@seed(2)
@settings(max_examples=40, deadline=None)
@given(RECORDS)
def test_a_record_comes_back_from_its_text(record):
    assert from_text(to_text(record)) == record


@pytest.mark.parametrize("format", WRITERS)
@seed(3)
@settings(max_examples=60, deadline=None)
@given(st.integers(0, 900), st.integers(0, 9), st.binary(max_size=3))
def test_a_damaged_file_gives_only_records_and_problems(format, at, cut, noise):
    data = written([ONE, TWO, THREE], format)
    at %= len(data)
    try:
        found = results(data[:at] + noise + data[at + cut :])
    except UnreadableFile:
        return
    assert found
    for result in found:
        if isinstance(result, Problem):
            assert result.message.startswith(f"Record {result.position}, ")
        else:
            assert records(written([result.record], "pica-json")) == [result.record]


@pytest.mark.parametrize("format", WRITERS)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_resaved_file_gives_the_same_records(format, line_end, encoding):
    text = written([ONE, TWO], format).decode().replace("\n", line_end)
    found = results(text.encode(encoding))
    assert [result.record for result in found] == [ONE, TWO]
    assert bool(found[0].warnings) == (encoding == "cp1252")


def test_accents_are_composed():
    assert records("021A $aBu\u0308cher".encode())[0].first("021A", "a") == "Bücher"


@pytest.mark.parametrize("format", WRITERS)
def test_a_bad_record_costs_no_other(format):
    one, bad, three = results(written([ONE, TWO, THREE], format).replace(b"045F", b"045!"))
    assert (one.record, three.record) == (ONE, THREE)
    assert "045!" in bad.message


@pytest.mark.parametrize("format", ["pica-normalized", "pica-binary", "pica-xml", "pica-json"])
def test_a_file_cut_short_is_reported(format):
    data = written([ONE, TWO], format)
    assert [type(each) for each in results(data[: data.index(b"830")])] == [Entry, Problem]


def test_a_missing_closing_tag_is_reported():
    bad, good = results(written([ONE, TWO], "pica-xml").replace(b"</record>", b"", 1))
    assert "closing </record>" in bad.message
    assert good.record == TWO


def test_records_that_run_together_are_not_taken_for_one():
    assert "two PPNs" in results(b"003@ $01\n003@ $02\n")[0].message


@pytest.mark.parametrize(
    "wrapper", [b"%b", b'{"_id": "x", "record": %b}', b'{"n":[1],"record":%b}']
)
def test_json_may_be_an_array_and_its_records_wrapped(wrapper):
    lines = [wrapper % line for line in written([ONE, TWO], "pica-json").splitlines()]
    assert records(b"[%b]" % b",".join(lines)) == records(b"\n".join(lines)) == [ONE, TWO]


def test_a_patch_is_read_as_its_result_with_a_warning():
    (entry,) = results(b"  003@ $01\n- 021A $aOld\n+ 021A $aNew\n")
    assert entry.record == from_text("003@ $01\n021A $aNew")
    assert "PICA Patch" in entry.warnings[0]


def test_a_line_break_in_a_value_is_reported_on_export():
    record = Record.of([Field.of("021A", "", [("a", "x\ny")])], flavour=Flavour.PICA)
    assert "U+000A" in writing.write([record], "pica-plain", io.BytesIO()).problems[0]


def test_a_mistyped_line_is_named():
    with pytest.raises(TextError, match="Line 2"):
        from_text("003@ $01\n021A Title")
