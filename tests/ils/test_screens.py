"""The round trip by files, on the site and through the API."""

import io

import pytest
from django.urls import reverse

from ils.models import Download
from imports import jobs
from imports.models import Batch
from records.reading import read
from tests.fixtures import as_file
from tests.ils.steps import load, numbers, refresh, take_in, waiting
from tests.ils.test_refresh import koha, vendor

WAITING = "admin:ils_waiting"


def upload(*records):
    file = as_file(*records)
    file.name = "export.mrc"
    return file


def body(response):
    return [each.record for each in read(io.BytesIO(b"".join(response.streaming_content)))]


@pytest.fixture
def batch(catalog):
    load(koha(1), koha(2))
    return take_in(vendor(1, "520 $aSummary", "952 $aCPL$yBK"), vendor(3))


def test_the_home_page_and_the_batch_count_what_waits(batch, staff_client):
    for address in ("/", batch.get_absolute_url()):
        assert "2 records wait to go back" in staff_client.get(address).text


def test_each_part_comes_with_its_settings(batch, staff_client):
    text = staff_client.get(reverse(WAITING), {"batch": batch.pk}).text
    for words in ("New records", "Changed records", "New items", "KohaBiblio", "Items: ignore"):
        assert words in text


def test_a_download_is_warned_of_until_it_is_marked_as_loaded(batch, librarian_client):
    address = reverse("admin:ils_download", args=["new"])
    assert len(body(librarian_client.get(address))) == 1
    assert "is in an earlier download" in librarian_client.get(reverse(WAITING)).text
    librarian_client.post(reverse("admin:ils_mark", args=[Download.objects.get().pk]))
    assert waiting() == 1
    assert "waits any longer" in librarian_client.get(address, follow=True).text


@pytest.mark.parametrize(("answer", "left"), [({"count": 1}, ["1"]), ({"keep": ""}, ["1", "2"])])
def test_a_complete_refresh_asks_on_its_page(catalog, librarian_client, answer, left):
    load(koha(1), koha(2))
    librarian_client.post(reverse("admin:ils_refresh"), {"file": upload(koha(1)), "complete": "on"})
    asking = Batch.objects.first()
    jobs.run(asking.last_job)
    assert "Remove 1 record" in librarian_client.get(asking.get_absolute_url()).text
    librarian_client.post(reverse("admin:ils_removals", args=[asking.pk]), answer)
    assert jobs.run(asking.last_job).state == "done"
    assert sorted(numbers()) == left


def test_a_conflict_can_be_reviewed_and_approved(catalog, librarian_client):
    load(koha(1, "500 $aOld"))
    take_in(vendor(1, "500 $aVendor's"))
    refresh(koha(1, "500 $aTheirs"))
    conflicts = Batch.objects.get(source_name="conflicts")
    assert conflicts.file_name in librarian_client.get("/").text
    page = librarian_client.get(conflicts.records.get().get_absolute_url()).text
    assert "Both changed 500" in page
    assert "Too little in common" not in page
    assert "Keep our description" not in page  # it would keep the library system's
    decide = reverse("admin:imports_batch_decide", args=[conflicts.pk, 1])
    librarian_client.post(decide, {"action": "replace", "target": 1})
    approval = librarian_client.get(reverse("admin:imports_batch_approve", args=[conflicts.pk]))
    assert approval.context["forecast"].replaced == 1


def test_an_administrator_chooses_the_system(catalog, administrator_client):
    load(vendor(1, "935 $aL7"))
    address = reverse("admin:ils_system")
    assert "does not say where" in administrator_client.post(address, {"selector": "935"}).text
    administrator_client.post(address, {"preset": "", "selector": "935$a"})
    assert numbers() == {"L7": 1}


def test_the_api_takes_the_round_trip(batch, librarian_client):
    api = librarian_client
    shares = api.get("/api/v1/waiting").json()["shares"]
    assert [(e["part"], e["items"]) for e in shares] == [
        ("new", 0),
        ("changed", 0),
        ("new-items", 1),
    ]
    file = api.get("/api/v1/waiting/changed")
    assert body(file) == [koha(1, "520 $aSummary")]
    assert api.put(f"/api/v1/downloads/{file['X-Download']}/loaded").json()["unconfirmed"] == 1
    export = upload(koha(1, "520 $aSummary", "952 $aCPL$yBK$95"))
    started = api.post("/api/v1/refreshes", {"file": export}).json()
    assert jobs.run(Batch.objects.get(pk=started["id"]).last_job).result["replaced"] == 1
    assert api.get("/api/v1/downloads").json()["items"][0]["unconfirmed"] == 0
    assert api.get("/api/v1/waiting").json()["total"] == 1
