from unicodedata import normalize

import pytest
from hypothesis import given
from hypothesis import strategies as st

from records.formats.assembly import assemble
from records.record import DEFAULT_LEADER, Field
from tests.builders import marc
from tests.records.files import BOOKS, problems, records, results, written

VALUES = st.lists(
    st.sampled_from(
        [*"$\\{} \r\n\t\x1b\xa0=", "{dollar}", "{acute}", "{esc}", "&#x41;", "\n=LDR  "]
    )
    | st.characters(exclude_categories=["Cs"], exclude_characters="\x1d\x1e\x1f"),
    max_size=8,
).map("".join)
PLAIN = st.characters(min_codepoint=0x20, max_codepoint=0x7E)
FIELDS = st.builds(Field, st.sampled_from(["000", "001", "008", "FMT", "LDR"]), VALUES) | st.builds(
    Field.of,
    st.sampled_from(["020", "200", "245", "CAT", "9 $"]),
    st.text(PLAIN, min_size=2, max_size=2),
    st.lists(st.tuples(PLAIN.filter(str.strip), VALUES), min_size=1, max_size=3),
)
RECORDS = st.builds(
    lambda leader, fields: assemble(leader, fields, []),
    st.just(DEFAULT_LEADER) | st.text(PLAIN, min_size=24, max_size=24),
    st.lists(FIELDS, min_size=1, max_size=5),
)
LEADER = b"=LDR  00000nam  2200000   4500\n"


@given(st.lists(RECORDS, min_size=1, max_size=3))
def test_any_records_come_back_as_they_were_written(originals):
    assert records(written(originals, "mrk")) == originals


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n", "\n\n"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_file_is_read_however_it_was_saved(end, encoding):
    text = written(BOOKS, "mrk").decode().replace("\r\n", end)
    assert records(text.encode(encoding)) == BOOKS


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("{dollar}5 {lcub}a{rcub} {bsol} \\", "$5 {a} \\ \\"),
        ("{Lstrok}{acute}od{acute}z", "Łódź"),
        ("Vi{dotb}{circ}et {acute}{ohorn}", "Việt ớ"),
        ("{eacute}t{E2}e {copy}", "été ©"),
        ("{esc}(NMIR{esc}(B {dollar}", "мир $"),
        ("&#x4E2D;", "中"),
        ("{and} so", "{and} so"),
    ],
)
def test_mnemonics_become_characters(typed, meant):
    [record] = records(LEADER + b"=245  10$a" + typed.encode())
    assert record.values("245", "a") == [normalize("NFC", meant)]


def test_wrapped_lines_join_their_field_with_a_warning():
    [entry] = results(LEADER + b"=245  10$aSalt\nroads /\n$cIda Vane\n")
    assert entry.record == marc("245 10$aSalt roads /$cIda Vane")
    assert "Field 245: a line with no tag" in entry.warnings[0]


def test_a_last_line_with_no_end_is_read_with_a_warning_that_it_may_be_cut_short():
    data = written(BOOKS, "mrk")
    *whole, last = results(data[: data.index(b"tables")])
    assert [(entry.record, entry.warnings) for entry in whole] == [(each, ()) for each in BOOKS[:2]]
    assert "cut short" in last.warnings[0]


def test_files_joined_without_a_line_end_keep_their_records_apart():
    assert records(b"".join(written([each], "mrk").rstrip() for each in BOOKS)) == BOOKS


def test_blank_lines_divide_records_that_have_no_leader():
    found = records(b"=020  \\\\$a1\n=245  10$aOne\n\n=020  \\\\$a2\n=245  10$aTwo\n")
    assert found == [marc("020 $a1", "245 10$aOne"), marc("020 $a2", "245 10$aTwo")]


def test_a_mistyped_field_costs_only_its_record():
    data = LEADER + b"=001  a\n245  10$aOne\n\n" + LEADER + b"=245  10$aTwo\n"
    assert records(data) == [None, marc("245 10$aTwo")]
    assert "Record 1, line 1: “245  10$aOne” is not a field" in problems(data)[0].message


@pytest.mark.parametrize(
    ("text", "binary"),
    [
        ("watson/IndianArtGalleries_PDFs.mrk", "watson/IndianArtGalleries_PDFs.mrc"),
        ("marc4j/u17_marc4j.mrk8", "marc4j/u17_utf8.mrc"),
        ("marc4j/brkrtest.mrk", "marc4j/brkrtest.mrc"),
        ("marc4j/brkrtest.mrk8", "marc4j/brkrtest_UTF8.mrc"),
        ("marc-perl/marc-marcmaker/t/camel.mrk", "marc-perl/marc-marcmaker/t/camel.usmarc"),
        ("catmandu-marc/camel.mrk", "catmandu-marc/camel.mrc"),
    ],
)
def test_real_text_gives_the_records_of_its_binary_twin(shared_data, text, binary):
    found = records((shared_data / "formats" / text).read_bytes())
    assert all(found)
    assert found == records((shared_data / "formats" / binary).read_bytes())
