import pytest

from records import position_names
from records.positions import differing, positions
from records.record import Field, Flavour
from tests.builders import authority, book, field, marc

CODED = field("008 200101s1999    xxu     o     a00 0 eng d")


def named(record, coded):
    return {each.name: (each.place, each.value, each.meaning) for each in positions(record, coded)}


@pytest.mark.parametrize(
    ("kind", "name", "place"),
    [
        ("am", "Literary form", "33"),
        ("as", "Frequency", "18"),
        ("ai", "Frequency", "18"),
        ("es", "Projection", "22-23"),
        ("cm", "Form of composition", "18-19"),
        ("gm", "Running time", "18-20"),
        ("mm", "Type of computer file", "26"),
        ("pc", "Form of item", "23"),
        ("em", "Form of item", "29"),
    ],
)
def test_the_middle_of_008_depends_on_the_material(kind, name, place):
    found = named(marc(leader=f"00000n{kind} a2200000   4500"), CODED)
    assert found[name][0] == place
    assert (found["Date 1"], found["Language"]) == (("07-10", "1999", ""), ("35-37", "eng", ""))


def test_common_codes_are_spelled_out():
    assert named(book(), CODED)["Form of item"] == ("23", "o", "online")
    assert named(book(), Field("LDR", book().leader))["Bibliographic level"][2] == "monograph"


def test_each_format_and_type_of_record_has_its_own_positions():
    assert named(authority(), CODED)["Thesaurus"][0] == "11"
    general = field("100 $a19990101d1772    u  y0frey50      ba")
    assert named(marc(flavour=Flavour.UNIMARC), general)["Date 1"] == ("09-12", "1772", "")
    assert named(book(), general) == {}
    assert named(marc(leader="00000nx  a2200000   4500"), CODED) == {}


def test_only_the_positions_that_differ_are_named_even_in_a_short_field():
    later = Field("008", CODED.text.replace("1999", "2001")[:38])
    assert [(each.place, each.value) for each in differing(book(), later, CODED)] == [
        ("07-10", "2001"),
        ("38", ""),
        ("39", ""),
    ]


def test_no_positions_overlap():
    tables = [each for each in vars(position_names).values() if type(each) is tuple]
    for table in tables:
        places = [at for slot in table for at in range(slot.first, slot.last + 1)]
        assert places == sorted(set(places))
    assert len(tables) > 10
