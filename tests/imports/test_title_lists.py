import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command

from imports import jobs
from imports.intake import receiving
from imports.models import Batch, IfPoorer, ImportSettings, Profile
from imports.reports import downloads
from tests.builders import marc
from tests.fixtures import as_file, finish, outcomes, rows
from tests.records.files import zipped
from tests.title_lists import EBOOK, ONLINE, PRINTED, kbart, xlsx

UNUSUAL = f"Werk;Nr\nOwls;{ONLINE}\n".encode()


def staged(data):
    settings = ImportSettings(if_poorer=IfPoorer.KEEP)
    return finish(receiving.receive(io.BytesIO(data), "list", settings)).batch


def held(isbn, *lines, form="o", extent="1 online resource (x, 240 pages)", year=2019):
    return marc(
        f"008 190301s{year}    enk     {form}     000 0 eng d",
        f"020 $a{isbn}",
        *lines,
        "100 1  $aVane, Ida,$d1970-",
        "245 14 $aThe salt roads :$ba history /$cIda Vane.",
        f"264  1 $aLondon :$bHarbour Press,$c{year}.",
        f"300 $a{extent}",
    )


@pytest.fixture
def send(staff_client, django_capture_on_commit_callbacks):
    def post(files, **settings):
        sent = [SimpleUploadedFile(name, data) for name, data in files.items()]
        with django_capture_on_commit_callbacks(execute=True):
            return staff_client.post("/imports/batch/upload/", {"file": sent, **settings})

    return post


@pytest.mark.parametrize(
    "data",
    [
        kbart(EBOOK),
        kbart(EBOOK | {"publication_title": "The Salt Roads", "monograph_edition": ""}),
        f"Title,Author,ISBN\nThe salt roads,Ida Vane,{ONLINE}\n".encode(),
        f"Title,ISBN\nSalt roads,{ONLINE}\n".encode(),
    ],
    ids=["kbart", "no subtitle", "name in order", "bare"],
)
def test_the_default_rule_is_sure_of_the_held_ebook(catalog, data):
    catalog.add(held(PRINTED, form=" ", extent="x, 240 pages"))
    ebook = catalog.add(held(ONLINE, f"020 $z{PRINTED}"))
    batch = staged(data)
    assert batch.brief
    assert (outcomes(batch), rows(batch)[0].target_id) == (["matched"], ebook)


@pytest.mark.parametrize(
    "data",
    [kbart(EBOOK), f"Title,Author,ISBN\nThe salt roads,Vane,{PRINTED}\n".encode()],
    ids=["kbart", "plain ISBN"],
)
@pytest.mark.parametrize("also", [(), (f"020 $a{ONLINE} (ebook)",)])
def test_the_printed_book_is_never_a_sure_match(catalog, data, also):
    catalog.add(held(PRINTED, *also, form=" ", extent="x, 240 pages"))
    assert outcomes(staged(data)) != ["matched"]


def test_an_ebook_of_another_year_waits_for_a_person(catalog):
    ebook = catalog.add(held(ONLINE, year=2020))
    batch = staged(kbart(EBOOK))
    assert (outcomes(batch), rows(batch)[0].target_id) == (["borderline"], ebook)


def test_the_default_rule_is_sure_of_the_online_journal_and_not_the_printed_one(catalog):
    def journal(issn, form):
        fixed = f"008 900101c19909999enkqr p {form}     0   a0eng d"
        lines = (fixed, f"022 $a{issn}", "245 00 $aTidal studies.", "260 $bHarbour Press")
        return catalog.add(marc(*lines, leader="00000nas a2200000 a 4500"))

    row = {"publication_title": "Tidal Studies", "publisher_name": "Harbour Press"}
    data = kbart(row | {"online_identifier": "0028-0836", "print_identifier": "1000-0453"})
    journal("1000-0453", " ")
    assert outcomes(staged(data)) != ["matched"]
    online = journal("0028-0836", "o")
    batch = staged(data)
    assert (outcomes(batch), rows(batch)[0].target_id) == (["matched"], online)


def test_several_lists_make_one_batch_and_what_is_not_imported_comes_back(send):
    send({"a.txt": kbart(EBOOK), "b.xlsx": xlsx(Books=[["Title", "Year"], ["Owls", 2001]])})
    batch = Batch.objects.get()
    assert [each.first("245", "a") for each in downloads.not_imported(batch)] == [
        "The salt roads",
        "Owls",
    ]


def test_lists_and_records_are_not_mixed(send):
    files = {"a.mrc": as_file(held(ONLINE)).read(), "b.txt": kbart(EBOOK)}
    assert "b.txt is a title list, and a.mrc holds records" in send(files).text
    batch = staged(zipped(files))
    assert (batch.brief, outcomes(batch)) == (False, ["new"])


def test_a_librarian_maps_unusual_headings_and_the_batch_keeps_a_copy(send, librarian_client):
    assert "Its headings are “Werk”, “Nr”" in send({"a.csv": UNUSUAL}).text
    form = {"name": "Harbour", "on_match": "replace", "no_match": "add", "item_action": "ignore"}
    form |= {"column_title": "Werk", "column_online_identifier": "Nr"}
    librarian_client.post("/imports/profile/add/", form)
    profile = Profile.objects.get(name="Harbour")
    assert 'value="Werk"' in librarian_client.get(f"/imports/profile/{profile.pk}/change/").text
    send({"a.csv": UNUSUAL}, profile=profile.pk)
    profile.delete()
    [record] = downloads.not_imported(Batch.objects.get())
    assert (record.first("245", "a"), record.first("020", "a")) == ("Owls", ONLINE)


def test_a_guessed_code_page_can_be_corrected(db):
    batch = staged("Title,Year\nBrontë à Noël,2001\n".encode("cp1252"))
    assert batch.encoding_samples[0]["encoding"] == "windows-1252"
    finish(jobs.read_again(batch, "windows-1250"))
    assert rows(batch)[0].title == "Brontë ŕ Noël"


def test_the_command_maps_columns_and_only_stage_takes_a_list(db, tmp_path):
    (path := tmp_path / "list.csv").write_bytes(UNUSUAL)
    for command in ("load", "refresh"):
        with pytest.raises(CommandError, match="is a title list"):
            call_command(command, str(path))
    with pytest.raises(CommandError, match="WHAT is one of: title"):
        call_command("stage", str(path), "--column", "name=Werk")
    call_command("stage", str(path), "--column", "title=Werk")
    assert rows(Batch.objects.get())[0].title == "Owls"
