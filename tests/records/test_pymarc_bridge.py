import pymarc
import pytest

from records.pymarc_bridge import from_pymarc, to_pymarc
from records.record import Field, Flavour, Record
from tests.builders import authority, book, marc
from tests.records.files import SECOND, titled


@pytest.mark.parametrize(
    "record",
    [
        SECOND,
        authority("100 1#$aVane, Ida"),
        marc("200 1#$aSel", leader="00000nam  2200000   450 ", flavour=Flavour.UNIMARC),
        Record.of([Field("FMT", "BK"), Field("009", "  \x1faLocal")]),
        Record.of([]),
    ],
)
def test_a_record_survives_the_trip_to_pymarc_and_back(record):
    assert from_pymarc(to_pymarc(record)) == record


def test_pymarc_sees_an_ordinary_record():
    record = to_pymarc(SECOND)
    assert (record.title, record["001"].data) == ("Misère à Besançon", "b2")
    assert record["100"].indicators == ("1", " ")


def test_a_record_built_in_pymarc_comes_out_composed():
    record = pymarc.Record()
    record.add_field(pymarc.Field("245", ["1", "0"], [pymarc.Subfield("a", "Cafe\u0301")]))
    assert from_pymarc(record).fields == book(title="Café").fields


def test_a_record_that_pymarc_left_as_bytes_is_decoded():
    record = pymarc.Record(titled(b"Caf\xe2e", coding=b" "), to_unicode=False)
    assert from_pymarc(record) == book(title="Café")


def test_a_bad_subfield_code_is_refused_with_its_place():
    record = pymarc.Record(fields=[pymarc.Field("245", subfields=[pymarc.Subfield("ab", "x")])])
    with pytest.raises(ValueError, match=r"field 245.*'ab' is not a subfield code"):
        from_pymarc(record)


def test_pica_is_refused():
    with pytest.raises(ValueError, match="PICA"):
        to_pymarc(Record.of([Field("003@", "\x1f0123")], flavour=Flavour.PICA))
