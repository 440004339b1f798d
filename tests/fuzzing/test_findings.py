"""What fuzzing has found, each as the smallest input that shows it."""

from io import BytesIO

import pytest

from records import reading
from records.description import numbers, physical
from records.description.keys import description_keys
from records.lists import reading as lists
from tests.builders import book
from tests.fuzzing.properties import calls_at_most
from tests.fuzzing.seeds import WORKBOOKS
from tests.records.files import iso2709, records, results, titled, written


def test_a_damaged_workbook_has_no_encoding_samples():
    assert lists.encoding_samples(BytesIO(WORKBOOKS[0][:500])) == []


def test_a_sample_of_nothing_but_a_non_sorting_mark_is_not_blank():
    samples = reading.encoding_samples(BytesIO(b"003@ $01\n021A $a\x88\n"))
    assert samples
    assert all(sample.text for sample in samples)


def test_an_export_with_a_control_character_for_a_code_is_read_again():
    [record] = records(titled(b"Salt\x1f\x1aroads"))
    [entry] = results(written([record], "json"))
    assert entry.record.fields == record.fields
    assert entry.warnings == ("Field 245: '\\x1a' is not a valid subfield code.",)


@pytest.mark.parametrize("format", ["marcxml", "json"])
def test_a_control_field_loses_a_subfield_mark_with_nothing_after_it(format):
    [entry] = results(iso2709((b"005", b"20\x1f"), (b"245", b"10\x1faSalt")))
    assert entry.record.control("005") == "20"
    assert "subfield mark with nothing after it" in entry.warnings[0]
    assert records(written([entry.record], format))[0].fields == entry.record.fields


def test_a_nul_in_the_place_stays_out_of_the_keys_which_postgresql_would_refuse():
    keys = description_keys(book("260 $a\0Leeds$c2019", "300 $a345 p."))
    assert "p 345 2019 lee" in keys


def test_blank_headings_are_not_tried_against_every_pattern():
    data = b"Title%bYear\nSalt roads%b2019\n" % (b"\t" * 10_000, b"\t" * 10_000)
    with calls_at_most(50 * len(data)):
        [entry] = lists.read_list(BytesIO(data))
    assert entry.record.first("245", "a") == "Salt roads"


# The work for these once grew with the square of the text, where no count of calls can see it.
def test_a_long_run_of_digits_is_read_as_an_extent_and_a_size():
    digits = "1" * 200_000
    assert physical.read_extent(f"2 v. {digits}").volumes == 2
    assert numbers.centimetres(digits) == 0


def test_an_aleph_field_continued_over_very_many_lines_is_joined():
    lines = ["LDR   L 00000nam", "50500 L $$atide^", *["50500 L $$9^^$$atide^"] * 2000]
    [record] = records("".join(f"000000001 {line}\n" for line in lines).encode())
    assert record.first("505", "a") == "tide " * 2000 + "tide^"


def test_a_field_wrapped_over_very_many_lines_is_joined():
    line = "tide " * 10
    [record] = records(("=LDR  00000nam\n=505  00$a" + f"{line}\n" * 2000).encode())
    assert record.first("505", "a").split() == ["tide"] * 20_000
