from io import BytesIO
from unicodedata import normalize

import pymarc
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from records.encodings.guessing import Guesser
from records.formats.iso2709 import parse_carefully, parse_regular
from records.record import Field
from tests.builders import book
from tests.records.files import (
    BOOKS,
    FIRST,
    SECOND,
    THIRD,
    iso2709,
    problems,
    records,
    results,
    titled,
    written,
)

values = st.text(st.characters(exclude_categories=["Cs", "Cc"]), max_size=12)
indicators = st.sampled_from(" 0149")
controls = st.builds(Field, st.sampled_from(["001", "005", "008"]), values)
data_fields = st.builds(
    Field.of,
    st.sampled_from(["010", "245", "650", "999", "CAT"]),
    st.builds(str.__add__, indicators, indicators),
    st.lists(st.tuples(st.sampled_from("abz09"), values), min_size=1, max_size=3),
)
field_lists = st.lists(controls | data_fields, min_size=1, max_size=6)


def encoded(fields, **options):
    return iso2709(*((tag.encode(), text.encode()) for tag, text in fields), **options)


def according_to_pymarc(raw):
    return [
        Field(field.tag, normalize("NFC", field.data))
        if field.control_field
        else Field.of(
            field.tag,
            "".join(field.indicators),
            [(code, normalize("NFC", value)) for code, value in field.subfields],
        )
        for field in next(pymarc.MARCReader(BytesIO(raw))).fields
    ]


def between_neighbours(raw):
    return written([FIRST]) + raw + written([THIRD])


@settings(derandomize=True, deadline=None)
@given(field_lists)
def test_both_paths_agree_with_pymarc(fields):
    raw, warnings = encoded(fields), []
    careful = parse_carefully(raw, Guesser(None, raw), warnings)
    assert careful.fields == according_to_pymarc(raw)
    assert parse_regular(raw) == careful
    assert warnings == []


@settings(derandomize=True, deadline=None)
@given(field_lists)
def test_fields_stored_out_of_order_follow_the_directory_as_in_pymarc(fields):
    raw = encoded(fields, stored_backwards=True)
    assert records(raw)[0].fields == according_to_pymarc(raw)


def test_the_fast_path_takes_only_what_the_careful_path_has_nothing_to_say_about():
    raw, taken = written([SECOND]), 0
    for at in range(len(raw)):
        for byte in b"\0\x1b\x1d\x1e\x1f 07_a\xc3":
            changed, warnings = raw[:at] + bytes([byte]) + raw[at + 1 :], []
            if record := parse_regular(changed):
                taken += 1
                assert parse_carefully(changed, Guesser(None, changed), warnings) == record
                assert warnings == []
    assert taken > len(raw)


@pytest.mark.parametrize(
    ("damage", "warning"),
    [
        (lambda raw: b"00050" + raw[5:], "wrong length"),
        (lambda raw: b"99999" + raw[5:], "wrong length"),
        (lambda raw: b"     " + raw[5:], "wrong length"),
        (lambda raw: b"%05d" % len(raw + written([THIRD])) + raw[5:], "wrong length"),
        (lambda raw: raw[:12] + b"00000" + raw[17:], "wrong base address"),
        (lambda raw: raw[:27] + b"0009" + raw[31:], "directory does not fit"),
        (lambda raw: raw[:43] + b"99999" + raw[48:], "directory does not fit"),
        (lambda raw: raw[:-1], "no terminator"),
        (lambda raw: raw.replace(b"\x1eb2", b" b2"), "directory has no terminator"),
        (lambda raw: raw + b"\r\n", "Padding"),
        (lambda raw: raw + b" " * 80, "Padding"),
        (lambda raw: raw[:9] + b" " + raw[10:], "marked as MARC-8 but was read as UTF-8"),
        (lambda raw: raw.replace("à ".encode(), "à\x1d".encode()), "245: a stray MARC separator"),
        (lambda raw: raw.replace("à ".encode(), "à\x1e".encode()), "245: a stray MARC separator"),
        (lambda raw: raw.replace(b"\x1e1 \x1f", b"\x1e1\x1f"), "100: a missing or unusable"),
    ],
)
def test_a_repair_is_a_warning_on_that_record(damage, warning):
    found = results(between_neighbours(damage(written([SECOND]))))
    assert [entry.record for entry in found] == BOOKS
    assert warning in " ".join(found[1].warnings)
    assert found[0].warnings == found[2].warnings == ()


def test_a_record_cut_short_is_a_problem_with_its_offset_and_bytes():
    stump = written([SECOND])[:-25]
    data = between_neighbours(stump)
    (problem,) = problems(data)
    assert records(data) == [FIRST, None, THIRD]
    assert problem.message.startswith(f"Record 2, byte {len(written([FIRST]))}: ")
    assert problem.raw == stump


def test_many_bad_bytes_in_utf8_name_the_field():
    title = b"Mis\xc3\xa8re \xe0 Paris, \xe0 pied"
    assert [problem.message for problem in problems(between_neighbours(titled(title)))] == [
        "Record 2, field 245: not valid UTF-8. Choose the encoding and stage again."
    ]


@pytest.mark.parametrize(("count", "size"), [(40, 9_000), (2, 12_000), (1_000, 5)])
def test_an_oversized_record_is_read_whole(count, size):
    notes = [Field.of("500", "  ", [("a", f"{n}" + "x" * size)]) for n in range(count)]
    first, large, third = records(between_neighbours(encoded(notes)))
    assert (first, large.fields, third) == (FIRST, notes, THIRD)


def test_a_leader_one_character_short_does_not_hide_the_directory():
    raw = written([SECOND])
    (entry,) = results(raw[:23] + raw[24:])
    assert entry.record.fields == SECOND.fields
    assert "is not 24 characters long" in " ".join(entry.warnings)


def test_text_outside_any_subfield_is_kept():
    (entry,) = results(iso2709((b"245", b"10Salt roads")))
    assert entry.record == book(title="Salt roads")
    assert entry.warnings == ("Field 245: text outside any subfield was put in $a.",)


def test_an_accent_opening_a_value_does_not_fuse_with_the_subfield_code():
    assert records(titled("\u0301e\u0301".encode()))[0].first("245", "a") == "\u0301é"
