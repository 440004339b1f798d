import gzip
import zipfile

import pytest

from records.reading import UnreadableFile
from tests.records.files import BOOKS, FIRST, SECOND, THIRD, records, results, written, zipped


def encrypted(archive):
    """The archive with its first member flagged as encrypted, which zipfile cannot write."""
    at = archive.index(b"PK\x01\x02") + 8
    return archive[:at] + b"\x01" + archive[at + 1 :]


def test_members_of_any_format_and_depth_are_read_as_one_file():
    vendor = zipped({"week/": "", "week/b.gz": gzip.compress(written([SECOND], "marcxml"))})
    members = {"a": written([FIRST]), "v.zip": vendor, "c": gzip.compress(written([THIRD], "mrk"))}
    assert results(zipped(members, zipfile.ZIP_STORED)) == results(written(BOOKS))


def test_junk_and_paperwork_are_skipped_but_records_under_any_name_are_not():
    members = {"__MACOSX/._a": "\0\5", "x/.DS_Store": "?", "README.txt": "Hello", "a.md5": "0f"}
    assert records(zipped({**members, "readme.mrc": written(BOOKS)})) == BOOKS


def test_a_problem_names_its_member_and_positions_run_on():
    members = {
        "first.mrc": "%PDF-1.7",
        "a.mrc": written([FIRST]),
        "v.zip": zipped({"cut.mrc": written([SECOND, THIRD])[:-20]}),
        "list": zipped({"xl/workbook.xml": "<workbook/>"}),
    }
    invoice, first, second, cut, sheet = results(zipped(members))
    assert (first.position, second.position) == (2, 3)
    assert invoice.message.startswith("Record 1, first.mrc: The file is a PDF")
    assert cut.message.startswith("Record 4, v.zip/cut.mrc, byte ")
    assert sheet.message.startswith("Record 5, list: The file is a spreadsheet")


def test_an_encrypted_member_costs_only_itself():
    problem, entry = results(encrypted(zipped({"a": written(BOOKS), "b": written([FIRST])})))
    assert "a: The file is encrypted" in problem.message
    assert entry.record == FIRST


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (encrypted(zipped({"a.mrc": written(BOOKS)})), "a.mrc: The file is encrypted"),
        (zipped({"a.mrc": written(BOOKS)})[:-30], "cut short or corrupt"),
        (zipped({"a.mrc": written(BOOKS)}, zipfile.ZIP_BZIP2), "other than Deflate"),
        (zipped({"README": "Hello"}), "no record files"),
    ],
    ids=["encrypted", "cut", "bzip2", "readme"],
)
def test_an_archive_with_nothing_readable_is_refused(data, message):
    with pytest.raises(UnreadableFile, match=message):
        results(data)


@pytest.mark.parametrize("copies", [1, 2000])
def test_a_member_with_the_wrong_checksum_is_reported(copies):
    data = zipped({"a": written(BOOKS) * copies, "b": written([FIRST])}, zipfile.ZIP_STORED)
    *_, problem, last = results(data.replace(b"Tide", b"Tidy", 1))
    assert "corrupt" in problem.message
    assert last.record == FIRST
