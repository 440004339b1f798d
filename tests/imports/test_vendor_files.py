"""The files in cases/feeds/files, staged."""

from io import StringIO
from pathlib import Path

import pytest
from django.core.management import call_command

from imports.intake import unpacking
from imports.models import Batch
from imports.reports import downloads
from records.reading import UnreadableFile
from tests.fixtures import outcomes, rows, stage
from tests.records.files import BOOKS, written, zipped

pytestmark = pytest.mark.django_db
CASES = Path(__file__).parents[1] / "cases/feeds/files"


def staged(name):
    return stage((CASES / name).read_bytes())


def test_a_tar_is_staged_like_a_zip():
    (row,) = rows(staged("set.tar.gz"))
    assert (row.outcome, row.control_number, row.warnings) == ("new", "v1", "")


def test_a_set_packed_twice_is_staged_once_and_the_page_says_so(staff_client):
    batch = staged("same-set-twice.zip")
    assert outcomes(batch) == ["new"]
    assert len(list(downloads.not_imported(batch))) == 1
    page = staff_client.get(batch.get_absolute_url()).text
    assert "set.mrk repeats records that are in set.mrc" in page


def test_twins_named_together_are_staged_once_and_the_terminal_says_so(tmp_path):
    (tmp_path / "a.mrc").write_bytes(written(BOOKS))
    (tmp_path / "b.xml").write_bytes(written(BOOKS, "marcxml"))
    said = StringIO()
    call_command("stage", tmp_path / "a.mrc", tmp_path / "b.xml", stdout=said, stderr=said)
    assert Batch.objects.get().total == 3
    assert "b.xml repeats records that are in a.mrc" in said.getvalue()


def test_a_stray_byte_is_a_warning():
    batch = staged("stray-byte.mrc")
    (row,) = rows(batch)
    assert (row.outcome, row.title) == ("new", "Café society in Zürich")
    assert "Field 500: byte C3 is not valid UTF-8" in row.warnings
    assert "Cut short: \ufffd".encode() in bytes(row.data)
    assert batch.encoding_samples == []


def test_an_oai_page_of_only_deletions_is_deletions():
    (row,) = rows(staged("oai-deleted-only.xml"))
    assert (row.deleted, row.problem, row.control_number) == (True, "", "1")


def test_mab2_is_refused_by_name():
    with pytest.raises(UnreadableFile, match="MAB2"):
        staged("mab2.mab")
    assert not Batch.objects.exists()


def test_a_tar_cut_short_has_a_damaged_record():
    assert outcomes(stage((CASES / "set.tar.gz").read_bytes()[:-4])) == ["new", "invalid"]


def test_documents_beside_the_records_are_notes_and_a_long_list_is_cut():
    batch = stage(zipped({"a": written(BOOKS)} | {f"{n}.pdf": "%PDF-1.7" for n in range(30)}))
    assert batch.counts()["invalid"] == 0
    *listed, last = Batch.objects.get().notes.splitlines()
    assert len(listed) == unpacking.MOST_NOTES - 1
    assert last.startswith("11 more files")
