"""Whatever happens to a file, reading it gives records, problems or a refusal."""

import gzip
import zipfile
from io import BytesIO
from random import Random

import pytest

from records import writing
from records.reading import Problem, UnreadableFile, encoding_samples
from records.record import Field, Flavour, Record
from tests.fuzzing.mutations import bytewise
from tests.records.files import BOOKS, records, results, tarred, written, zipped
from tests.records.test_aleph import ALEPH

PICA = [
    Record.of([Field("003@", f"\x1f0{n}"), Field("021A", "\x1faMisère $5")], flavour=Flavour.PICA)
    for n in (11, 22, 33)
]
ORIGINALS = {
    name: PICA if Flavour.PICA in writer.flavours else BOOKS
    for name, writer in writing.FORMATS.items()
}
FILES = {name: written(originals, name) for name, originals in ORIGINALS.items()}
FILES |= {
    "aleph": ALEPH,
    "gzip": gzip.compress(FILES["marc"], mtime=0),
    "zip": zipped({"a": FILES["marc"], "b": FILES["mrk"]}),
    "zip in zip": zipped({"a": zipped({"b": FILES["json"]})}, zipfile.ZIP_STORED),
    "tar": tarred({"a": FILES["marc"], "b": FILES["mrk"]})[:4096],
    "tar.xz in zip": zipped({"a": tarred({"b": FILES["json"]}, "xz")}, zipfile.ZIP_STORED),
    "UTF-16": FILES["marcxml"].decode().encode("utf-16"),
}


def mutated(data, random):
    for _ in range(random.randint(1, 4)):
        data = bytewise(data, random)
    return data


@pytest.mark.parametrize("format", ORIGINALS)
def test_every_format_that_is_written_is_detected_and_read_back(format):
    assert records(FILES[format]) == ORIGINALS[format]


@pytest.mark.parametrize("name", FILES)
def test_a_mutated_file_gives_only_records_problems_or_a_refusal(name):
    random = Random(name)
    for _ in range(150):
        data = mutated(FILES[name], random)
        assert all(sample.text for sample in encoding_samples(BytesIO(data)))
        try:
            found = results(data)
        except UnreadableFile:
            continue
        assert [result.position for result in found] == list(range(1, len(found) + 1))
        for result in found:
            if isinstance(result, Problem):
                assert result.message.startswith(f"Record {result.position}, ")
            else:
                assert Record.unpack(result.record.pack()) == result.record
