from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from records.record import Field, Flavour, Record
from records.text import TextError, from_text, to_text
from tests.builders import marc
from tests.records.files import BOOKS, SECOND, written
from tests.records.test_mrk import RECORDS

TITLE = "245 10$aSalt roads /$cIda Vane"


@given(RECORDS, st.sampled_from([Flavour.MARC21, Flavour.UNIMARC]))
def test_a_record_comes_back_from_its_text(record, flavour):
    record = Record.of(record.fields, record.leader, flavour)
    assert from_text(to_text(record), flavour) == record


def test_a_pica_record_comes_back_from_its_text_and_from_plain_lines():
    fields = [Field.of("003@", "", [("0", "12")]), Field.of("045F", "01", [("a", "$5")])]
    record = Record.of(fields, flavour=Flavour.PICA)
    assert from_text(to_text(record), Flavour.PICA) == record
    assert from_text("003@ $012\n045F/01 $a$$5") == record


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("=245  10$aSalt roads /$cIda Vane", TITLE),
        ("245 10 $a Salt roads / $c Ida Vane", TITLE),
        ("245\t1\t0\t|a Salt roads / |c Ida Vane", TITLE),
        ("245 10 Salt roads / ǂc Ida Vane", TITLE),
        ("245 10 _aSalt roads /\r\n       _cIda Vane", TITLE),
        ("245 10 $a Salt\nroads / $c Ida Vane", TITLE),
        ("245 $aSalt roads", "245 $aSalt roads"),
        ("=245  $aSalt roads", "245 $aSalt roads"),
        ("020 __ ‡a 123 ‡c $5", "020 $a123$c{dollar}5"),
        ("020 ## $a 123 $c $12.95", "020 $a123$c{dollar}12.95"),
        ("020    _a123", "020 $a123"),
        ("020 9780060404536", "020 $a9780060404536"),
        ("100 1_ |a Vane", "100 1#$aVane"),
        ("650 _0 |a Salt", "650 #0$aSalt"),
        ("650 _0 _aSalt", "650 #0$aSalt"),
        ("650  0 $a Salt $2 fast", "650 #0$aSalt$2fast"),
        ("856 40 _uhttp://example.org/a_b", "856 40$uhttp://example.org/a_b"),
        ("999    _c12\n  _d12", "999 $c12$d12"),
        ("952    _91 _pX", "952 $91$pX"),
        ("LDR 00000nam#a2200000###4500\n008 200101s1999####xx", "008 200101s1999    xx"),
    ],
)
def test_lines_copied_from_a_screen_are_understood(typed, meant):
    assert from_text(typed) == marc(meant)


@pytest.mark.parametrize("format", ["marcxml", "json", "mrk"])
def test_one_exported_record_can_be_pasted_but_not_several(format):
    assert from_text(written([SECOND], format).decode()) == SECOND
    with pytest.raises(TextError, match="one record at a time"):
        from_text(written(BOOKS, format).decode())


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        (" \n", "no record"),
        ("Salt roads", "Line 1: “Salt roads” does not start with a tag"),
        ("001 a\n\n24 10 $a Salt", "Line 3: .* does not start with a tag"),
        ("001 a\n245 10", "Line 2: field 245 has no subfields"),
        ("245 100 $a Salt", "Line 1: field 245 has more than two indicators"),
        ("=020  \\\\$c5 $", r"Line 1: a \$ has no subfield code"),
        ("=LDR  nam\n=001  a", "Line 1: the leader must be 24"),
        ("<p>Salt</p>", "not a MARCXML"),
    ],
)
def test_an_error_names_the_line_and_the_cause(typed, message):
    with pytest.raises(TextError, match=message):
        from_text(typed)


@given(st.lists(st.sampled_from([*"=$_|‡ \n\\{}<[a1\x1e\x1f", "245 ", "=001  ", "LDR ", "021A "])))
def test_any_text_gives_a_storable_record_or_a_text_error(parts):
    with suppress(TextError):
        record = from_text("".join(parts))
        assert Record.unpack(record.pack()) == record
