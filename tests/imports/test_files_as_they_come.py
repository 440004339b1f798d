import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from imports.intake import receiving
from imports.models import Action, Batch
from imports.refusal import Refusal
from imports.review import decisions
from records import limits
from records.reading import Entry, UnreadableFile, read
from records.record import Flavour
from records.text import from_text
from tests.builders import book, isbn
from tests.fixtures import as_file, commit, outcomes, revert, rows, stage


@pytest.fixture
def send(staff_client, django_capture_on_commit_callbacks):
    def post(address, data):
        with django_capture_on_commit_callbacks(execute=True):
            return staff_client.post(address, data, follow=True)

    return post


def file(name, data):
    return SimpleUploadedFile(name, data)


def test_several_files_make_one_batch_whose_records_are_compared(send):
    first = as_file(book(isbn=isbn(1))).read()
    second = as_file(book(isbn=isbn(1), number="again"), format="marcxml").read()
    send("/imports/batch/upload/", {"file": [file("a.mrc", first), file("b.xml", second)]})
    assert outcomes(Batch.objects.get()) == ["new", "duplicate"]


def test_one_wrong_file_among_several_is_named(send):
    files = [file("a.mrc", as_file(book()).read()), file("invoice.pdf", b"%PDF-1.7")]
    assert "invoice.pdf: " in send("/imports/batch/upload/", {"file": files}).text
    assert not Batch.objects.exists()


def test_a_file_over_the_limit_is_refused(db, monkeypatch):
    monkeypatch.setattr(limits, "UPLOAD_BYTES", 10)
    with pytest.raises(UnreadableFile, match="Gzip it, or split it"):
        receiving.receive(io.BytesIO(b"x" * 11), "big.mrc")


def test_a_doubtful_encoding_is_shown_and_a_person_chooses(send, staff_client):
    data = as_file(book(title="Война и мир"), format="mrk").read().decode().encode("cp1251")
    send("/imports/batch/upload/", {"file": file("tolstoy.mrk", data)})
    batch = Batch.objects.get()
    assert "encoding of this file is in doubt" in staff_client.get(batch.get_absolute_url()).text
    address = f"{batch.get_absolute_url()}encoding/"
    assert "Война" in staff_client.get(address).text
    [right] = [each for each in batch.encoding_samples if "Война" in each["text"]]
    send(address, {"encoding": right["encoding"]})
    assert rows(batch)[0].title == "Война и мир"
    assert "in doubt" not in staff_client.get(batch.get_absolute_url()).text


def test_a_pica_record_matches_a_marc_one_but_may_not_overlay_it(catalog):
    catalog.add(book(isbn="9783161484100"))
    pica = from_text("002@ $0Aau\n003@ $0123\n004A $03-16-148410-X\n021A $aSalt roads")
    batch = stage(pica, format="pica-plain")
    assert (outcomes(batch), rows(batch)[0].target_id) == (["other_format"], 1)
    with pytest.raises(Refusal, match="another format"):
        decisions.decide(rows(batch)[0], Action.REPLACE, "ann")


@pytest.mark.parametrize(
    ("name", "rule"), [("unimarc-books.mrc", "CONTROL"), ("unimarc-serials.mrc.gz", "ISSN")]
)
def test_the_shipped_rules_work_on_real_unimarc(catalog, shared_data, name, rule):
    with (shared_data / "samples" / name).open("rb") as stream:
        records = [item.record for item in read(stream) if isinstance(item, Entry)]
    needed = {"CONTROL": ("801", "b"), "ISSN": ("011", "a")}
    numbered = [each for each in records if each.values(*needed[rule])]
    sample = numbered[:20]
    assert {each.flavour for each in sample} == {Flavour.UNIMARC}
    ids = catalog.add(*sample)
    before = catalog.contents()
    batch = stage(*sample, rule=rule)
    assert [row.target_id for row in rows(batch)] == ids
    assert commit(batch) == {"unchanged": len(sample)}
    revert(batch)
    assert catalog.contents() == before
