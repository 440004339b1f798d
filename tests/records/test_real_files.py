"""The readers on files that libraries, vendors and other MARC software really made."""

import gzip
from collections import Counter
from itertools import islice
from pathlib import Path
from unicodedata import is_normalized

import pytest

from records.reading import UnreadableFile, encoding_samples, read
from records.record import Flavour
from tests.records.files import records, written

_LINES = Path(__file__).with_name("real_files.txt").read_text().splitlines()
EXPECTED = dict(line.split(" ", 1) for line in _LINES if not line.startswith("#"))


def account_of(path):
    try:
        found = records(path.read_bytes())
    except UnreadableFile:
        return "refused"
    others = Counter(r.flavour for r in found if r and r.flavour is not Flavour.MARC21)
    problems = found.count(None)
    flavours = "".join(f" {flavour}={count}" for flavour, count in others.items())
    return f"{len(found) - problems} {problems}{flavours}"


def test_every_record_of_every_file_is_accounted_for(shared_data):
    found = {
        path.relative_to(shared_data).as_posix(): account_of(path)
        for folder in ("formats", "samples", "pica")
        for path in (shared_data / folder).rglob("*")
        if path.is_file() and not path.match("*.chr")
        if not path.name.startswith(("LICENSE", "COPYING"))
    }
    assert found == EXPECTED


@pytest.mark.parametrize(
    ("stem", "endings"),
    [
        ("formats/catmandu-marc/camel", "mrc mrk"),
        ("formats/marc-perl/marc-marcmaker/t/camel", "usmarc mrk"),
        ("formats/marc4j/brkrtest", "mrc mrk"),
        ("formats/marc4j/chabon", "mrc xml"),
        ("formats/pymarc/batch", "json xml"),
        ("formats/pymarc/one", "dat json"),
        ("formats/ruby-marc/non-numeric", "dat xml"),
        ("formats/watson/IndianArtGalleries_PDFs", "mrc mrk"),
        *((f"formats/yaz/marc{number}", "marc json xml") for number in (0, 6, 8, 9)),
        *((f"formats/yaz/marc{number}", "json xml") for number in (1, 2, 3, 5, 7)),
        ("pica/PICA-Data/pica", "binary import json pixml plain plus ppxml xml"),
        ("pica/PicaReader/single_record", "pp xml"),
        # ada.xml is no twin: it lacks the occurrence of 047A.
        ("pica/pica-rs/ada", "bin dat import json plain txt"),
        ("pica/pica-rs/algebra", "dat txt"),
    ],
)
def test_one_file_in_several_formats_gives_equal_records(shared_data, stem, endings):
    first, *others = (
        records((shared_data / f"{stem}.{ending}").read_bytes()) for ending in endings.split()
    )
    assert all(first)
    assert others == [first] * len(others)


@pytest.mark.parametrize(
    ("path", "encoding"),
    [
        ("pymarc/1251.dat", "windows-1251"),
        ("ruby-marc/cp866_unimarc.marc", "cp866"),
        ("marc4j/pride-and-prejudice-with-many-errors.mrc", "marc-8"),
    ],
)
def test_the_right_encoding_is_offered_first(shared_data, path, encoding):
    with (shared_data / "formats" / path).open("rb") as stream:
        assert encoding_samples(stream)[0].encoding == encoding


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
    # MARC-8 has a half over each letter; GPO's UTF-8 sometimes has one mark that spans both.
    one_mark = str.maketrans({"\ufe20": "\u0361", "\ufe21": None})
    assert len(marc8) == 1672
    assert sum(one != other for one, other in zip(marc8, utf8, strict=True)) == 2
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
