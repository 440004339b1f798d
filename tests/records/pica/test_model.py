import io

import pytest

from records import pica
from records.pica import AuthorityRecord, CopyRecord, Field, LocalRecord, Subfield, TitleRecord
from records.text import from_text
from tests.builders import book

TEXT = "002@ $0Aau\n003@ $01\n101@ $a20\n203@/01 $07\n203@/999 $08\n101@ $a30\n203@/01 $09"


@pytest.fixture
def title():
    return pica.from_core(from_text(TEXT))


@pytest.mark.parametrize(
    "make",
    [
        lambda: Subfield("ä", "x"),
        lambda: Subfield("ab", "x"),
        lambda: Subfield("a", ""),
        lambda: Subfield("a", "x\x1ey"),
        lambda: Field("321A"),
        lambda: Field("021A", 100),
        lambda: Field("209A", 1000),
        lambda: Field("021A", -1),
        lambda: TitleRecord([Field("101@")]),
        lambda: AuthorityRecord([Field("101@")]),
        lambda: LocalRecord([Field("203@", 1)]),
        lambda: CopyRecord([Field("021A")]),
        lambda: CopyRecord([Field("203@", 1), Field("209A", 2)]),
        lambda: LocalRecord([], [CopyRecord([Field("203@", 1)]), CopyRecord([Field("203@", 1)])]),
        lambda: pica.from_core(book()),
    ],
)
def test_what_breaks_a_rule_is_refused(make):
    with pytest.raises(ValueError, match=r"\.$"):
        make()


def test_subfields_come_by_position_with_none_for_gaps():
    one, two, name = Subfield("d", "Ida"), Subfield("d", "May"), Subfield("a", "Vane")
    field = Field("028A", 0, [one, name, two])
    assert field.shorthand == "028A/00"
    assert field.get_subfields() == [one, name, two]
    assert field.get_subfields("a", "d", "5", "d", "d") == [name, one, None, two, None]


def test_a_subfield_is_added_and_removed_once():
    one, twin = Subfield("a", "x"), Subfield("a", "x")
    field = Field("021A", 0, [one])
    field.add_subfield(twin)
    with pytest.raises(ValueError, match="twice"):
        field.add_subfield(one)
    field.remove_subfield(twin)
    with pytest.raises(ValueError, match="does not hold"):
        field.remove_subfield(twin)
    assert field.get_subfields() == [one]


def test_selecting_and_deleting_reach_into_contained_records(title):
    assert [field.occurrence for field in title.get_fields("^203@")] == [1, 999, 1]
    title.delete(lambda field: field.occurrence == 1)
    assert [field.shorthand for field in title.select(lambda f: f.level == 2)] == ["203@/999"]
    assert not title.is_empty()
    title.delete(lambda field: True)
    assert title.is_empty()


def test_holdings_are_found_by_iln_and_item_number(title):
    assert title.get_local_record_by_iln(20).get_copy_record_by_item_number(999).epn == "8"
    assert title.get_local_record_by_iln(30).get_copy_record_by_item_number(2) is None
    assert title.get_local_record_by_iln(40) is None


@pytest.mark.parametrize("tag", ["002@", "003@", "101@", "203@"])
def test_a_record_is_invalid_without_what_identifies_its_parts(title, tag):
    assert title.is_valid()
    title.delete(lambda field: field.tag == tag)
    assert not title.is_valid()


def test_copies_never_pass_to_another_library(title):
    title.get_local_record_by_iln(30).delete(lambda field: field.level == 1)
    with pytest.raises(ValueError, match="no 101@"):
        title.to_core()


def test_a_file_is_written_and_read(title, tmp_path):
    person = pica.from_core(from_text("002@ $0Tp1\n003@ $02"))
    assert pica.write([title, person], tmp_path / "out.xml", "pica-xml") == 2
    first, second = pica.read(tmp_path / "out.xml")
    assert first.to_core() == from_text(TEXT)
    assert isinstance(second, AuthorityRecord)
    assert second.is_valid()


def test_reading_stops_at_a_damaged_record():
    with pytest.raises(ValueError, match="Record 2, line 3"):
        list(pica.read(io.BytesIO(b"003@ $01\n\n003@ 2\n")))


def test_a_widely_held_title_has_all_its_holdings(shared_data):
    (title,) = pica.read(shared_data / "pica/PICA-Data/bgb.example")
    libraries = title.get_local_records()
    assert len(libraries) == 56
    assert sum(len(local.get_copy_records()) for local in libraries) == 353
