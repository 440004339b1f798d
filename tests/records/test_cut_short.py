"""A complete set withdraws what it lacks, so a part of one must never pass for the whole."""

import gzip
import zipfile

import pytest

from records.reading import UnreadableFile
from tests.records.files import (
    BOOKS,
    FIRST,
    THIRD,
    noted,
    problems,
    records,
    tarred,
    written,
    zipped,
)
from tests.records.test_mutations import FILES

PARTS = {"a.mrc": written(BOOKS[:2]), "README": b"Hello", "b.mrk": written([THIRD], "mrk")}
OAI = b"<OAI-PMH><ListRecords>%b</ListRecords></OAI-PMH>" % b"".join(
    b"<record><header/><metadata><record><controlfield tag='001'>%d</controlfield></record>"
    b"</metadata></record>" % number
    for number in range(3)
)
WHOLE = {
    **{name: FILES[name] for name in ("marc", "marcxml", "pica-xml", "gzip", "zip", "UTF-16")},
    "OAI": OAI,
    "text in gzip": gzip.compress(FILES["mrk"]),
    "stored zips": zipped({n: zipped({n: PARTS[n]}) for n in PARTS}, zipfile.ZIP_STORED),
    "tar": tarred(PARTS)[:4096],
    **{f"tar.{kind}": tarred(PARTS, kind) for kind in ("gz", "bz2", "xz")},
}


@pytest.mark.parametrize("name", WHOLE)
def test_wherever_a_file_is_cut_that_is_said_or_nothing_is_lost(name):
    data = WHOLE[name]
    everything = records(data)
    assert all(everything)
    for end in range(0, len(data), 8 if len(data) > 1000 else 1):
        # Bare ISO 2709 has no end mark, so a cut between records leaves a sound file.
        if name == "marc" and data[:end].endswith(b"\x1d"):
            continue
        try:
            found = records(data[:end])
        except UnreadableFile:
            continue
        assert None in found or found == everything, end


@pytest.mark.parametrize("pack", [zipped, tarred])
@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("invoice.pdf", b"%PDF-1.7"),
        ("invoice", b"%PDF-1.7"),
        ("README", b"Hello"),
        ("about these records.txt", b"Hello"),
        ("letter.docx", zipped({"word/document.xml": "<a/>"})),
    ],
)
def test_paperwork_is_a_note(pack, name, content):
    found, notes = noted(pack({name: content, "a.mrc": written(BOOKS)}))
    assert found == BOOKS
    assert notes == [f"{name} is not a file of records, and was not read."]


@pytest.mark.parametrize("pack", [zipped, tarred])
@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("part2.mrc", b""),
        ("part2.mrc", b"<html>Sign in</html>"),
        ("licensed titles.xml", b"<collection><rec"),
        ("license.mrc", b"0012"),
        ("part2.txt", b"001 a1\n100 Vane\n245 Salt roads\n"),
        ("part2.txt", b"### 00080nM2.01200024      h\n001 HT1\n"),
        ("part2.7z", b"7z\xbc\xaf"),
        ("part2.zip", zipped({"b": written(BOOKS)})[:-30]),
        ("part2.tgz", tarred({"b": written(BOOKS)}, "gz")[:60]),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_member_that_may_hold_records_is_a_problem(pack, name, content):
    (problem,) = problems(pack({"a.mrc": written([FIRST]), name: content}))
    assert problem.message.startswith(f"Record 2, {name}")
