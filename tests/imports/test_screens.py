import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from imports.models import Batch
from tests.builders import book, isbn
from tests.fixtures import as_file, commit, rows, stage


def url(name, *args):
    return reverse(f"admin:imports_batch_{name}", args=args)


def upload(*records):
    file = SimpleUploadedFile("vendor.mrc", as_file(*records).read())
    return {"file": file, "on_match": "replace", "no_match": "add"}


def test_staff_upload_a_file_and_see_why_each_record_matched(
    catalog, staff_client, django_capture_on_commit_callbacks
):
    catalog.add(book(isbn=isbn(1)))
    with django_capture_on_commit_callbacks(execute=True):
        response = staff_client.post(url("add"), upload(book(isbn=isbn(1))))
    assert "Same ISBN" in staff_client.get(response.url).text
    assert Batch.objects.get().person == "staff"


def test_a_wrong_file_is_explained_on_the_form(staff_client):
    response = staff_client.post(url("add"), upload(b"%PDF-1.7"))
    assert "a PDF document" in response.text
    assert not Batch.objects.exists()


def test_a_librarian_loads_the_catalogue(
    catalog, librarian_client, django_capture_on_commit_callbacks
):
    with django_capture_on_commit_callbacks(execute=True):
        response = librarian_client.post(url("load"), upload(book(), book()))
    assert "2 loaded" in librarian_client.get(response.url).text
    assert "Salt roads" in librarian_client.get("/catalog/catalogrecord/2/").text


def test_staff_may_not_decide_approve_undo_or_load(catalog, staff_client):
    batch, done = stage(book(isbn=isbn(1))), stage(book(isbn=isbn(2)))
    commit(done)
    for address, data in [
        (url("decide", batch.pk, 1), {"action": "ignore"}),
        (url("approve", batch.pk), {}),
        (url("undo", done.pk), {}),
        (url("job", done.pk), {}),
        (url("load"), upload(book())),
    ]:
        assert staff_client.post(address, data).status_code == 403, address
    assert (rows(batch)[0].decision, len(catalog.contents())) == ("", 1)


@pytest.mark.parametrize("name", ["auth_user_changelist", "auth_user_add", "auth_group_changelist"])
def test_only_administrators_manage_people(
    name, staff_client, librarian_client, administrator_client
):
    clients = (staff_client, librarian_client, administrator_client)
    assert [each.get(reverse(f"admin:{name}")).status_code for each in clients] == [403, 403, 200]


def test_nobody_sees_a_batch_without_signing_in(db, client):
    assert client.get(url("change", stage(book()).pk)).url.startswith("/login/")


def test_a_decision_on_a_record_that_changed_behind_the_screen_is_refused(
    catalog, librarian_client
):
    catalog.add(book(isbn=isbn(1)))
    batch = stage(book(isbn=isbn(1), number="v1"))
    seen = {"action": "replace", "target": 1, "digest": rows(batch)[0].target_digest}
    catalog.put(1, book("590 $aSigned.", isbn=isbn(1)))
    response = librarian_client.post(url("decide", batch.pk, 1), seen, follow=True)
    assert "has changed since" in response.text
    assert rows(batch)[0].decision == ""


@pytest.mark.parametrize("page", ["batch", "list", "home"])
def test_pages_make_no_more_queries_for_more_rows(catalog, staff_client, page):
    counts = []
    for size in (2, 8):
        books = [book(isbn=isbn(size * 100 + n)) for n in range(size)]
        catalog.add(*books)
        for _ in range(size):
            batch = stage(*books)
        address = {"batch": url("change", batch.pk), "list": url("changelist"), "home": "/"}[page]
        with CaptureQueriesContext(connection) as queries:
            assert staff_client.get(address).status_code == 200
        counts.append(len(queries))
    assert counts[0] == counts[1]
