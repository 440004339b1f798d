"""The readers on files that libraries, vendors and other MARC software really made."""

import gzip
from itertools import islice
from unicodedata import is_normalized

import pytest

from records.reading import Entry, read
from records.record import Flavour
from tests.records.files import records, results, written


@pytest.mark.parametrize(
    ("path", "entries", "problems"),
    [
        ("samples/koha-authorities.xml.gz", 1706, 0),
        ("samples/koha-biblios-with-items.xml.gz", 436, 0),
        ("samples/pride-and-prejudice.mrc", 383, 0),
        ("samples/virginia-2000.mrc.gz", 2000, 0),
        ("formats/marc4j/bad_hathi_records.mrc", 5, 0),
        ("formats/marc4j/bad_too_long_plus_2.mrc", 3, 0),
        ("formats/marc4j/008008027.mrc", 18, 1),
        ("formats/marc-perl/marc-record/t/baddir.usmarc", 1, 0),
        ("formats/marc-perl/marc-record/t/filler.usmarc", 3, 0),
        ("formats/ruby-marc/three-records-second-bad.xml", 2, 1),
        ("formats/sru/bnf_ean_any_9782070541270.xml", 1, 0),
    ],
)
def test_every_record_is_accounted_for(shared_data, path, entries, problems):
    kinds = [isinstance(found, Entry) for found in results((shared_data / path).read_bytes())]
    assert (kinds.count(True), kinds.count(False)) == (entries, problems)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("marc4j/summerland.mrc", "marc4j/summerland.xml"),
        ("marc4j/summerland.mrc", "marc4j/summerland-marc-in-json.json"),
        ("marc-perl/marc-mij/t/test.mrc", "marc-perl/marc-mij/t/test.ndj"),
        ("pymarc/utf8_with_leader_flag.dat", "pymarc/utf8_without_leader_flag.dat"),
    ],
)
def test_twins_give_equal_records(shared_data, one, other):
    first, second = (records((shared_data / "formats" / p).read_bytes()) for p in (one, other))
    assert all(first)
    assert first == second


def test_the_gpo_twins_differ_only_in_how_a_ligature_is_spelt(shared_data):
    marc8, utf8 = (
        records((shared_data / f"formats/gpo/law-library-{name}.mrc.gz").read_bytes())
        for name in ("marc8", "utf8")
    )
    # MARC-8 has a half over each letter; GPO's UTF-8 has one mark that spans both.
    one_mark = str.maketrans({"\ufe20": "\u0361", "\ufe21": None})
    assert len(marc8) == 1672
    assert [r.text.translate(one_mark) for r in marc8] == [r.text.translate(one_mark) for r in utf8]


def test_unimarc_is_recognised(shared_data):
    found = records((shared_data / "samples/unimarc-books.mrc").read_bytes())
    assert {record.flavour for record in found} == {Flavour.UNIMARC}


@pytest.mark.parametrize("path", ["gpo/batch.mrc.gz", "samples/unimarc-serials.mrc.gz"])
def test_well_formed_records_round_trip_byte_for_byte(shared_data, path):
    with gzip.open(shared_data / path) as content:
        originals = [raw + b"\x1d" for raw in content.read(3_000_000).split(b"\x1d")[:1000]]
    with (shared_data / path).open("rb") as stream:
        pairs = list(zip(originals, islice(read(stream), 1000), strict=True))
    sound = [(raw, e) for raw, e in pairs if is_normalized("NFC", raw.decode()) and not e.warnings]
    assert len(sound) > 900
    assert [written([entry.record]) for _, entry in sound] == [raw for raw, _ in sound]
