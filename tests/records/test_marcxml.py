import re
from xml.sax.saxutils import escape

import pytest

from tests.builders import book
from tests.records.files import BOOKS, FIRST, THIRD, problems, records, results, written

XML = written(BOOKS, "marcxml").decode()
ELEMENTS = re.findall(r"(?s)<record>.*?</record>", XML)


def prefixed(text):
    return re.sub(r"<(/?)(?=[a-z])", r"<\1m:", text).replace("xmlns=", "xmlns:m=")


def oai(*items):
    inside = "".join(f"<record>{item}</record>" for item in items)
    return f'<OAI-PMH xmlns:m="urn:marc"><ListRecords>{inside}</ListRecords></OAI-PMH>'


def harvested(element):
    return f"<header><identifier>x</identifier></header><metadata>{element}</metadata>"


def sru(pack):
    inside = "".join(
        f"<s:record><s:recordData>{pack(element)}</s:recordData></s:record>" for element in ELEMENTS
    )
    return f'<s:response xmlns:s="urn:sru"><s:records>{inside}</s:records></s:response>'


@pytest.mark.parametrize(
    "text",
    [
        prefixed(XML),
        re.sub(' xmlns=".*?"', "", XML),
        "".join(ELEMENTS),
        oai(*map(harvested, ELEMENTS)),
        oai(*(harvested(prefixed(element)) for element in ELEMENTS)),
        sru(str),
        sru(escape),
        sru("<![CDATA[{}]]>".format),
        XML.replace("<record>", f"<!-- {ELEMENTS[0]} --><record>"),
        XML.replace("Salt roads", "Salt<!-- </record> --><![CDATA[ roads]]>"),
        XML.replace("è", "&#232;"),
    ],
    ids=range(11),
)
def test_records_are_found_however_they_are_wrapped(text):
    assert records(text.encode()) == BOOKS


def test_the_declared_encoding_is_followed_without_a_warning():
    polish = book(title="Książka")
    text = written([polish], "marcxml").decode().replace("UTF-8", "ISO-8859-2")
    assert [(e.record, e.warnings) for e in results(text.encode("iso-8859-2"))] == [(polish, ())]


@pytest.mark.parametrize("claim", ["ISO-8859-1", "UTF-16", "no-such", "hex"])
def test_a_false_declaration_over_utf8_does_not_garble(claim):
    assert records(XML.replace("UTF-8", claim).encode()) == BOOKS


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("Misère", "Salt & pepper", "not well-formed XML"),
        ("Misère", "\x1b", "not well-formed XML"),
        ("Misère", "<!--", "not well-formed XML"),
        ("</record>", "", "closing </record> tag is missing"),
        ("<record>", "<recrod>", "opening <record> tag is damaged"),
        (' tag="245"', "", "a field has no tag"),
        (' code="a"', "", "not a subfield code"),
    ],
)
def test_a_broken_record_is_a_problem_with_its_cause(old, new, cause):
    data = XML.replace(ELEMENTS[1], ELEMENTS[1].replace(old, new)).encode()
    assert records(data) == [FIRST, None, THIRD]
    assert cause in problems(data)[0].message


def test_a_problem_gives_its_line_and_its_bytes_far_into_a_file():
    broken = ELEMENTS[1].replace("Misère", "&")
    before = "<collection>" + "\n".join([ELEMENTS[0]] * 2000)
    (problem,) = problems(f"{before}{broken}</collection>".encode())
    assert problem.message.startswith(f"Record 2001, line {len(before.splitlines()):,}: ")
    assert problem.raw == broken.encode()


def test_a_file_that_stops_between_records_is_reported():
    data = XML.replace("</collection>", "").encode()
    assert records(data) == [*BOOKS, None]
    assert "records may be missing" in problems(data)[0].message


def test_a_deletion_in_a_harvest_is_reported():
    deleted = '<header status="deleted"><identifier>oai:7</identifier></header>'
    (problem,) = problems(oai(deleted, harvested(ELEMENTS[0])).encode())
    assert "the source has deleted oai:7" in problem.message


def test_entities_are_never_resolved(tmp_path):
    outside = tmp_path / "outside.txt"
    outside.write_text("Misère")
    for definition in ('"Misère"', f'SYSTEM "{outside.as_uri()}"'):
        doctype = f"<!DOCTYPE collection [<!ENTITY word {definition}>]><collection"
        text = XML.replace("Misère", "&word;").replace("<collection", doctype)
        assert records(text.encode()) == [FIRST, None, THIRD]
