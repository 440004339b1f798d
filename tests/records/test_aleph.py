import pytest

from tests.builders import marc
from tests.records.files import problems, records
from tests.records.test_reading import RESAVED

ALEPH = """\
000000001 FMT   L BK
000000001 LDR   L ^^^^^nam^a22^^^^^^^^4500
000000001 008   L 200101s2020^^^^xx
000000001 24510 L $$aMisère, x^2$$bUS$$$cMüller
000000002 LDR   L 00000nam^a2200000^^^4500
000000002 5050  L $$aOne --^
000000002 5050  L $$9^^$$aTwo
000000002 5050  L $$9^$$tThree
""".encode()
FIELDS = [
    [("FMT", "BK"), ("008", "200101s2020    xx"), ("245", "10\x1faMisère, x^2\x1fbUS$\x1fcMüller")],
    [("505", "0 \x1faOne -- Two\x1ftThree")],
]


def test_carets_are_blanks_in_fixed_fields_and_split_fields_are_joined():
    found = records(ALEPH)
    assert [record.fields for record in found] == FIELDS
    assert {record.leader for record in found} == {marc().leader}


@pytest.mark.parametrize("how", RESAVED)
def test_a_resaved_file_gives_the_same_records(how):
    assert [record.fields for record in records(RESAVED[how](ALEPH))] == FIELDS


def test_records_that_share_a_system_number_are_told_apart():
    assert records(ALEPH.replace(b"000000002", b"000000001")) == records(ALEPH)


def test_a_line_that_is_not_a_field_costs_only_its_record():
    data = ALEPH.replace(b"000000001 008", b"oops 008")
    assert records(data) == [None, records(ALEPH)[1]]
    assert problems(data)[0].message.startswith("Record 1, line 1: “oops 008")
