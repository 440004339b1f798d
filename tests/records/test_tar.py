import gzip
import tarfile
import zipfile
from io import BytesIO

import pytest

from records import limits
from records.reading import UnreadableFile
from tests.records.files import (
    BOOKS,
    FIRST,
    SECOND,
    THIRD,
    problems,
    records,
    results,
    tarred,
    written,
    zipped,
)

every_kind = pytest.mark.parametrize("kind", ["", "gz", "bz2", "xz"])


@every_kind
def test_a_tar_is_read_like_a_zip(kind):
    members = {
        "./a.mrc": written([FIRST]),
        "./._a.mrc": b"\0\5\x16\7",
        "week/" + "long " * 40: gzip.compress(written([SECOND], "marcxml")),
        "v.zip": zipped({"c.tgz": tarred({"c": written([THIRD], "mrk")}, "gz")}),
    }
    assert results(tarred(members, kind)) == results(written(BOOKS))


def test_links_devices_and_folders_are_passed_over():
    stream = BytesIO()
    with tarfile.open(fileobj=stream, mode="w") as archive:
        for kind in (tarfile.DIRTYPE, tarfile.SYMTYPE, tarfile.LNKTYPE, tarfile.CHRTYPE):
            entry = tarfile.TarInfo("other.mrc")
            entry.type, entry.linkname = kind, "a.mrc"
            archive.addfile(entry)
    start = stream.getvalue()[: 4 * tarfile.BLOCKSIZE]
    assert records(start + tarred({"a.mrc": written(BOOKS)})) == BOOKS


def test_a_link_in_a_zip_is_passed_over():
    stream = BytesIO(zipped({"a.mrc": written(BOOKS)}))
    with zipfile.ZipFile(stream, "a") as archive:
        link = zipfile.ZipInfo("latest.mrc")
        link.external_attr = 0o120777 << 16
        archive.writestr(link, "a.mrc")
    assert records(stream.getvalue()) == BOOKS


def test_a_damaged_header_is_not_taken_for_the_end():
    data = tarred({"a.mrc": written([FIRST]), "b.mrc": written([SECOND])})
    entry, problem = results(data.replace(b"b.mrc", b"c.mrc"))
    assert entry.record == FIRST
    assert "the tar archive is corrupt" in problem.message


def test_two_archives_joined_do_not_pass_for_the_first():
    (problem,) = problems(tarred({"a": written([FIRST])}) + tarred({"b": written([SECOND])}))
    assert "goes on after its end mark" in problem.message


def test_a_member_cut_short_keeps_its_whole_records_and_says_so_once():
    data = tarred({"a.mrk": written(BOOKS, "mrk")})
    *whole, last = results(data[: data.index(b"tables")])
    assert [entry.record for entry in whole] == BOOKS[:2]
    assert last.message.startswith("Record 3, a.mrk, line ")
    assert "the tar archive is cut short" in last.message


@every_kind
def test_a_tar_stops_at_the_unpacked_limit(kind, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", limits.MB)
    (problem,) = problems(tarred({"a": written(BOOKS), "b.pdf": bytes(limits.MB)}, kind))
    assert "unpacks to more than 1 MB, the limit" in problem.message


def test_a_tar_stops_at_the_limit_on_files(monkeypatch):
    monkeypatch.setattr(limits, "ARCHIVE_MEMBERS", 2)
    (problem,) = problems(tarred(dict.fromkeys("abc", written([FIRST]))))
    assert "more than 2 files, the limit" in problem.message


def test_tars_nest_to_the_limit_and_no_further():
    data = written(BOOKS)
    for _ in range(limits.ARCHIVE_DEPTH):
        data = tarred({"in": data}, "gz")
    assert records(data) == BOOKS
    with pytest.raises(UnreadableFile, match="nested more than 4 deep"):
        results(tarred({"in": data}))
