import io

import pytest
from django.urls import reverse

from catalog.history import History
from catalog.models import CatalogRecord, Key, RecordVersion
from imports.models import Batch
from records import writing
from records.reading import read
from records.record import Field, Flavour, Record
from records.text import to_text
from tests.builders import book, isbn
from tests.fixtures import commit, outcomes, revert, stage

FIRST = book(title="Salt roads", isbn=isbn(1))
SECOND = book(title="Salt ways", isbn=isbn(1))
THIRD = book(title="Salt lanes", isbn=isbn(1))


def url(name, *args):
    return reverse(f"admin:catalog_catalogrecord_{name}", args=args)


def first_version(number):
    return url("restore", number, History.of(number).versions[-1].change.pk)


def opened(client, address):
    """The hidden part of the form on this page."""
    return {"digest": client.get(address).context["form"]["digest"].value() or ""}


@pytest.fixture
def number(catalog):
    return catalog.add(FIRST)


def test_each_version_has_the_record_on_both_sides(catalog, number):
    for record in (SECOND, None, THIRD):
        catalog.put(number, record)
    assert [(v.number, v.before, v.after) for v in History.of(number).versions] == [
        (4, None, THIRD),
        (3, SECOND, None),
        (2, FIRST, SECOND),
        (1, None, FIRST),
    ]


def test_the_history_shows_the_diff_and_links_to_a_batch_while_it_exists(staff_client, number):
    batch = stage(SECOND)
    commit(batch)
    link = f'href="{batch.get_absolute_url()}"'
    html = staff_client.get(url("change", number)).text
    for part in (link, "by tester", "<del>roads</del>", "<ins>ways</ins>"):
        assert part in html
    Batch.objects.all().delete()
    html = staff_client.get(url("change", number)).text
    assert link not in html
    assert "the batch has been deleted" in html


def test_an_undo_is_marked(staff_client, number):
    batch = stage(SECOND)
    commit(batch)
    assert ">Undo<" not in staff_client.get(url("change", number)).text
    revert(batch)
    assert ">Undo<" in staff_client.get(url("change", number)).text


def test_a_restore_is_a_new_version(librarian_client, catalog, number):
    catalog.put(number, SECOND)
    address = first_version(number)
    assert "can be undone" in librarian_client.get(address).text
    librarian_client.post(address, opened(librarian_client, address))
    newest = History.of(number).versions[0]
    assert (newest.before, catalog[number]) == (SECOND, FIRST)
    assert (newest.change.person, newest.change.note) == ("librarian", "Restored version 1")


def test_a_removed_record_shows_its_history_and_comes_back(librarian_client, catalog, number):
    catalog.remove(number)
    address = first_version(number)
    html = librarian_client.get(url("change", number)).text
    assert "has been removed" in html
    assert address in html
    librarian_client.post(address, opened(librarian_client, address))
    assert catalog[number] == FIRST
    assert Key.objects.filter(record_id=number, value=isbn(1)).exists()


def test_a_restore_is_refused_if_the_record_changed_meanwhile(librarian_client, catalog, number):
    catalog.put(number, SECOND)
    form = opened(librarian_client, first_version(number))
    catalog.put(number, THIRD)
    response = librarian_client.post(first_version(number), form)
    assert (response.status_code, catalog[number]) == (409, THIRD)
    assert "<del>lanes</del>" in response.text


def test_another_records_version_and_an_unknown_record_are_not_found(librarian_client, catalog):
    one, two = catalog.add(FIRST, SECOND)
    version = RecordVersion.objects.get(record_id=two)
    assert librarian_client.get(url("restore", one, version.pk)).status_code == 404
    assert librarian_client.get(url("change", 99)).status_code == 404
    assert librarian_client.post(url("lock", 99)).status_code == 404


def test_an_edit_is_saved_and_survives_undoing_the_batch(librarian_client, catalog, number):
    batch = stage(SECOND)
    commit(batch)
    form = opened(librarian_client, url("edit", number))
    text = to_text(THIRD).replace("\n", "\r\n")
    librarian_client.post(url("edit", number), form | {"text": text})
    assert revert(batch)["conflicts"] == 1
    assert catalog[number] == THIRD


PICA = Record.of([Field.of("028C", "01", [("a", "Vane $5")])], flavour=Flavour.PICA)


@pytest.mark.parametrize("record", [book("500 $a{dollar}5 \\ <b> ", year=2020), PICA])
def test_saving_the_text_untouched_makes_no_version(librarian_client, catalog, record):
    address = url("edit", catalog.add(record))
    form = opened(librarian_client, address)
    form["text"] = librarian_client.get(address).context["text"]
    assert "Nothing was changed" in librarian_client.post(address, form, follow=True).text
    assert RecordVersion.objects.count() == 1


def test_a_bad_line_is_named_and_the_text_is_kept(librarian_client, catalog, number):
    form = opened(librarian_client, url("edit", number))
    text = "=245  10$aMy work\n=50  $aOops"
    response = librarian_client.post(url("edit", number), form | {"text": text})
    assert "Line 2" in response.text
    assert text in response.text
    assert catalog[number] == FIRST


@pytest.mark.parametrize("meanwhile", [SECOND, None])
def test_an_edit_of_an_outdated_record_is_refused(librarian_client, catalog, number, meanwhile):
    form = opened(librarian_client, url("edit", number))
    catalog.put(number, meanwhile)
    response = librarian_client.post(url("edit", number), form | {"text": to_text(THIRD)})
    assert "changed since you opened it" in response.text
    assert "Salt lanes" in response.text
    assert catalog.contents().get(number) == meanwhile


def test_a_locked_record_is_not_overlaid_until_it_is_unlocked(librarian_client, number):
    assert librarian_client.get(url("lock", number)).status_code == 405
    assert "Unlock the record" in librarian_client.post(url("lock", number), follow=True).text
    assert outcomes(stage(SECOND)) == ["locked"]
    librarian_client.post(url("unlock", number))
    assert outcomes(stage(THIRD)) == ["matched"]


def test_staff_may_only_look(staff_client, catalog, number):
    catalog.put(number, SECOND)
    html = staff_client.get(url("change", number)).text
    for address in (*(url(n, number) for n in ("edit", "lock", "unlock")), first_version(number)):
        assert address not in html
        assert staff_client.post(address).status_code == 403
    assert not CatalogRecord.objects.get().locked


@pytest.mark.parametrize("format", ["marc", "marcxml", "json", "mrk"])
def test_a_download_reads_back_as_the_record(staff_client, number, format):
    address = url("download", number, format)
    assert address in staff_client.get(url("change", number)).text
    response = staff_client.get(address)
    assert f"record-{number}.{writing.FORMATS[format].extension}" in response["Content-Disposition"]
    assert [each.record for each in read(io.BytesIO(response.getvalue()))] == [FIRST]


def test_a_record_too_long_for_the_format_is_refused_with_the_reason(staff_client, catalog):
    number = catalog.add(book("500 $a" + "x" * 10_000))
    assert "was left out" in staff_client.get(url("download", number, "marc"), follow=True).text
