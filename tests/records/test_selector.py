import pytest

from records.record import Field, Flavour, Record
from records.selector import Selector, SelectorError
from tests.builders import marc

RECORD = marc("001 abcdef", "100 $aVane", "245 10$bB$aA$cC$aA2", "650 $aOwls", "651 $aPeru")
PICA = Record.of(
    [
        Field.of("045F", "", [("a", "plain")]),
        Field.of("045F", "01", [("a", "first")]),
        Field.of("045F", "12", [("a", "twelfth")]),
        Field.of("203@", "101", [("0", "epn")]),
    ],
    flavour=Flavour.PICA,
)


@pytest.mark.parametrize(
    ("offset", "length", "expected"),
    [
        (0, 0, ["abcdef"]),
        (-1, 0, ["abcdef"]),
        (0, -2, ["abcdef"]),
        (2, 3, ["cde"]),
        (2, 0, ["cdef"]),
        (-1, 4, ["f"]),
        (-3, 2, ["de"]),
        (9, 0, []),
    ],
)
def test_offset_and_length_cut_the_value(offset, length, expected):
    assert Selector("001", "", offset, length).values(RECORD) == expected


@pytest.mark.parametrize(
    ("text", "record", "expected"),
    [
        ("245$ab", RECORD, ["B A A2"]),
        ("245ba", RECORD, ["B A A2"]),
        ("245*", RECORD, ["B A C A2"]),
        ("001$a", RECORD, ["abcdef"]),
        ("001/01-02", RECORD, ["bc"]),
        ("LDR/06", RECORD, ["a"]),
        ("6XX$a", RECORD, ["Owls", "Peru"]),
        ("1..", RECORD, ["Vane"]),
        ("045F$a", RECORD, []),
        ("045", PICA, []),
        ("045F$a", PICA, ["plain"]),
        ("045F/0.$a", PICA, ["plain", "first"]),
        ("045F[01]a", PICA, ["first"]),
        ("045F/01-12.a", PICA, ["first", "twelfth"]),
        ("045./*$a/0", PICA, ["p", "f", "t"]),
        ("203@$0", PICA, ["epn"]),
    ],
)
def test_selectors_are_read_from_text(text, record, expected):
    selector = Selector.parse(text)
    assert selector.values(record) == expected
    assert Selector.parse(str(selector)) == selector


@pytest.mark.parametrize("text", ["", "24", "245$a/9-2", "245 a", "(245)"])
def test_anything_else_is_refused(text):
    with pytest.raises(SelectorError):
        Selector.parse(text)
