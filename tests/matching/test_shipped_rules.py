import pytest

from matching.models import Matcher
from matching.rules.shipped import install_rules
from tests.builders import authority, marc

SAME = [
    ("ISBN", ["020 $a9780160833083"], ["020 $a9780160833083 (pt. 1)"]),
    ("ISBN", ["020 $a2072165113"], ["020 $a978-2-07-216511-5"]),
    ("ISSN", ["022 $a2434-561X"], ["022 $a2434561x"]),
    ("LCCN", ["010 $a   85000002 "], ["010 $a85-2"]),
    ("OCLC", ["035 $a(OCoLC)00012345"], ["001 ocm00012345 "]),
    ("OCLC", ["035 $a(OCoLC)62525112"], ["001 62525112", "003 OCoLC"]),
    ("CONTROL", ["001 1001", "003 VendA"], ["001 1001", "003 venda"]),
    ("KohaBiblio", ["999 $c42$d42"], ["999 $c42"]),
]
DIFFERENT = [
    ("ISBN", ["020 $an/a"], ["020 $an/a"]),
    ("ISBN", ["020 $a0060404532"], ["020 $a0060404532"]),
    ("LCCN", ["010 $asn 83031896"], ["010 $a83031896"]),
    ("LCCN", ["010 $a90015509"], ["010 $z90015509"]),
    ("OCLC", ["035 $a(OCoLC)ocm00112267"], ["035 $a(OCoLC)TGPSM11-B2267"]),
    ("OCLC", ["035 $a(OCoLC)1128405"], ["035 $a1128405"]),
    ("OCLC", ["035 $a(OCoLC)1128405"], ["001 1128405", "003 DLC"]),
    ("OCLC", ["035 $a(OCoLC)12345", "035 $a(ASIN)999"], ["035 $a(ASIN)12345"]),
    ("OCLC", ["035 $a(OCoLC)516992"], ["001 000516992", "003 OCoLC", "035 $a(OCoLC)43319493"]),
    ("CONTROL", ["001 1001", "003 VendA"], ["001 1001", "003 VendB"]),
    ("CONTROL", ["001 1001"], ["001 1001"]),
]


@pytest.mark.parametrize(("code", "stored", "incoming"), SAME)
def test_one_number_written_two_ways_matches(catalog, code, stored, incoming):
    record_id = catalog.add(marc(*stored))
    found = Matcher.by_code(code).get_matches(marc(*incoming))
    assert found == [{"record_id": record_id, "score": 1000}]


@pytest.mark.parametrize(("code", "stored", "incoming"), DIFFERENT)
def test_numbers_that_only_look_alike_do_not(catalog, code, stored, incoming):
    catalog.add(marc(*stored))
    assert Matcher.by_code(code).get_matches(marc(*incoming)) == []


def test_an_authority_number_outranks_a_heading_of_the_same_type(catalog):
    renamed, namesake, *_ = catalog.add(
        authority("010 $an 79021164", "100 $aClemens, Samuel"),
        authority("100 $aTwain, Mark,$d1835-1910."),
        authority("100 $aTwain, Mark,$d1835-1910.$tRoughing it"),
        authority("110 $aTwain, Mark, 1835-1910"),
        marc("010 $an 79021164"),
    )
    incoming = authority("010 $an79021164", "100 $aTwain, Mark,$d1835-1910")
    found = Matcher.by_code("AUTHORITY").get_matches(incoming)
    assert [match["record_id"] for match in found] == [renamed, namesake]


def test_an_upgrade_does_not_bring_back_a_deleted_rule(db):
    Matcher.by_code("LCCN").delete()
    install_rules()
    assert not Matcher.objects.filter(code="LCCN").exists()
