"""Every reader and writer, on the files in `tests/samples`."""

import pytest

from records import reading, writing
from tests.records.files import records, results, written
from tests.samples import BOOKS, TITLES, sample

FORMAT_OF = BOOKS | TITLES


def test_every_format_has_a_sample():
    assert set(FORMAT_OF.values()) == {*reading.FORMATS, *writing.FORMATS}


@pytest.mark.parametrize("name", FORMAT_OF)
def test_a_sample_is_detected_and_read_without_a_warning(name):
    found = results(sample(name))
    assert [entry.warnings for entry in found] == [(), ()]
    assert found == results(sample(name), format=FORMAT_OF[name])


@pytest.mark.parametrize("name", BOOKS)
def test_each_marc_sample_gives_the_same_bytes_as_iso_2709(name):
    assert written(records(sample(name))) == sample("books.mrc")


@pytest.mark.parametrize("name", TITLES)
def test_each_pica_sample_gives_the_same_bytes_as_normalized_pica(name):
    assert written(records(sample(name)), "pica-normalized") == sample("titles.dat")


@pytest.mark.parametrize("format", writing.FORMATS)
def test_what_is_written_reads_back_the_same(format):
    originals = records(sample("titles.pp" if format in TITLES.values() else "books.mrk"))
    assert records(written(originals, format)) == originals
