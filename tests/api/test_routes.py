import io
import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from imports.models import Batch, Job, Profile
from matching.models import Matcher
from records.reading import read
from tests.api.conftest import client_of, failure
from tests.builders import authority, book, isbn
from tests.fixtures import DAMAGED, as_file, finish

JSON = "application/json"
RULE = {"code": "A/B", "matchpoints": [{"index": "isbn", "score": 1000}]}


def upload(api, *records, route="batches", **settings):
    files = [SimpleUploadedFile("vendor.mrc", as_file(each).read()) for each in records]
    return api.post(f"/api/v1/{route}", {"file": files, **settings})


def finished(api, response):
    assert response.status_code == 202, response.content
    finish(Job.objects.latest("id"))
    return api.get(response["Location"]).json()


def test_a_rule_is_created_replaced_and_deleted(api):
    made = api.post("/api/v1/rules", RULE, JSON)
    assert (made.status_code, made.json()["revision"]) == (201, 1)
    edited = api.get("/api/v1/rules/a/b").json() | {"threshold": 900}
    assert api.put("/api/v1/rules/A/B", edited, JSON).json()["revision"] == 2
    assert "revision 2" in failure(api.put("/api/v1/rules/A/B", edited, JSON), 409)
    profile = Profile.objects.create(name="Weekly", rule=Matcher.by_code("A/B"))
    assert "Weekly" in failure(api.delete("/api/v1/rules/A/B"), 409)
    profile.delete()
    assert api.delete("/api/v1/rules/A/B").status_code == 204
    failure(api.get("/api/v1/rules/A/B"), 404)


def test_every_shipped_rule_survives_being_read_and_sent_back(api):
    rules = api.get("/api/v1/rules").json()["items"]
    assert len(rules) == Matcher.objects.count()
    for rule in rules:
        assert api.put(f"/api/v1/rules/{rule['code']}", rule, JSON).json() == rule


def test_a_mistyped_rule_gets_a_suggestion(api):
    assert "“threshold”" in failure(api.post("/api/v1/rules", RULE | {"treshold": 1}, JSON), 422)


@pytest.mark.parametrize("format", ["marc", "marcxml", "json", "mrk", None])
def test_one_record_is_matched_without_staging(api, catalog, format):
    held = catalog.add(book(isbn=isbn(1)))
    body = as_file(book(isbn=isbn(1)), format=format).read() if format else f"020 $a {isbn(1)}"
    answer = api.post("/api/v1/match?rule=ISBN", body, "application/octet-stream").json()
    [match] = answer["evidence"]["matches"]
    assert (match["record_id"], match["points"][0]["key"]) == (held, isbn(1))
    assert answer["evidence"]["sentence"] == "Same ISBN."
    assert not Batch.objects.exists()


@pytest.mark.parametrize("records", [[], [DAMAGED], [book(), book()], [authority("100 $aVane")]])
def test_matching_refuses_anything_but_one_record_of_the_rules_type(api, records):
    body = as_file(*records).read()
    failure(api.post("/api/v1/match?rule=ISBN", body, "application/marc"), 422)


def test_an_upload_takes_a_profile_and_settings_over_it(api):
    Profile.objects.create(name="Weekly", rule=Matcher.by_code("ISBN"), no_match="ignore")
    books = book(isbn=isbn(1)), book(isbn=isbn(2))
    status = finished(api, upload(api, *books, profile="Weekly", on_match="add"))
    assert (status["rule"], status["person"], status["counts"]["new"]) == ("ISBN", "librarian", 2)
    assert Batch.objects.values_list("on_match", "no_match").get() == ("add", "ignore")


@pytest.mark.parametrize("wrong", ["onmatch", "on_match", "rule", "profile", "template", "format"])
def test_an_upload_with_a_wrong_setting_is_refused(api, wrong):
    failure(upload(api, book(), **{wrong: "nonsense"}), 422)
    assert not Batch.objects.exists()


def test_a_catalogue_is_loaded(api, catalog):
    finished(api, upload(api, book(), route="loads"))
    assert len(catalog.contents()) == 1


def test_a_batch_is_decided_committed_and_reverted(api, batch, catalog):
    here, before = f"/api/v1/batches/{batch.pk}", catalog.contents()
    [waiting] = api.get(f"{here}/report?show=waiting").json()["items"]
    staged = f"{here}/records/{waiting['position']}"
    other = api.get(staged).json()["evidence"]["matches"][1]
    choice = {"action": "replace", "target_id": other["record_id"], "target_digest": "1"}
    assert "changed" in failure(api.put(f"{staged}/decision", choice, JSON), 409)
    api.put(f"{staged}/decision", choice | {"target_digest": other["digest"]}, JSON)
    assert api.get(f"{here}/forecast").json()["replaced"] == 2
    result = finished(api, api.post(f"{here}/commit"))["job"]["result"]
    assert (result["added"], result["replaced"]) == (1, 2)
    assert catalog[other["record_id"]] != before[other["record_id"]]
    assert len(list(read(io.BytesIO(api.get(f"{here}/results?to=marcxml").getvalue())))) == 3
    assert "3 of the records" in failure(api.get(f"{here}/results?to=pica-plain"), 409)
    failure(api.delete(f"{staged}/decision"), 409)
    assert finished(api, api.post(f"{here}/revert"))["state"] == "reverted"
    assert catalog.contents() == before


def test_a_bulk_decision_with_a_wrong_filter_decides_nothing(api, batch):
    address = f"/api/v1/batches/{batch.pk}/decisions"
    for wrong in ({"outcom": "review"}, {"low": 10**17}):
        failure(api.post(address, {"action": "add", **wrong}, JSON), 422)
    done = api.post(address, {"action": "ignore", "outcome": "review"}, JSON)
    passed_over = {"changed": 0, "repeats": 0, "rivals": 0, "unfit": 0}
    assert done.json() == {"selected": 1, "done": 1} | passed_over
    assert api.post(address, {"action": "withdraw"}, JSON).json() == {
        "selected": 3,
        "done": 1,
    } | passed_over | {"unfit": 2}


def test_the_report_is_paged_and_downloaded(api, batch):
    here = f"/api/v1/batches/{batch.pk}/report"
    lines = [json.loads(line) for line in api.get(f"{here}.jsonl").getvalue().splitlines()]
    page = api.get(f"{here}?offset=1&limit=1").json()
    assert page == {"total": 3, "offset": 1, "limit": 1, "items": [lines[1]]}
    assert len(api.get(f"{here}.csv").getvalue().splitlines()) == 4
    assert api.get("/api/v1/batches?state=staged").json()["items"][0]["id"] == batch.pk


def test_a_job_is_stopped_and_resumed_by_those_who_may_start_it(api, staff, batch):
    here = f"/api/v1/batches/{batch.pk}"
    failure(api.post(f"{here}/resume"), 409)
    api.post(f"{here}/commit")
    assert "busy" in failure(api.post(f"{here}/revert"), 409)
    failure(client_of(staff).post(f"{here}/stop"), 403)
    assert api.post(f"{here}/stop").json()["job"]["state"] == "cancelled"
    assert finished(api, api.post(f"{here}/resume"))["state"] == "committed"


@pytest.mark.parametrize(
    "accept",
    [
        *("application/marc", "application/marcxml+xml", "application/marc-in-json"),
        *("text/plain", "text/plain; charset=utf-8"),
    ],
)
def test_a_record_comes_in_the_form_asked_for(api, catalog, accept):
    record = book(title="Señor")
    response = api.get(f"/api/v1/records/{catalog.add(record)}", headers={"Accept": accept})
    assert response["Content-Type"].startswith(accept)
    assert [each.record.fields for each in read(io.BytesIO(response.content))] == [record.fields]


def test_a_record_is_summarised_by_default_and_never_cut_to_fit(api, catalog):
    address = f"/api/v1/records/{catalog.add(book('500 $a' + 'long ' * 3000))}"
    assert api.get(address).json()["title"] == "Salt roads"
    failure(api.get(address, headers={"Accept": "application/marc"}), 406)
    assert "text/plain" in failure(api.get(address, headers={"Accept": "image/png"}), 406)


def test_search_is_sorted_and_paged(api, catalog):
    catalog.add(*(book(title=title) for title in ("Owls b", "Owls a", "Owls c", "Larks")))
    found = api.get("/api/v1/search", {"q": "ti=owls", "sort": "title", "offset": 1}).json()
    assert (found["total"], [hit["title"] for hit in found["items"]]) == (3, ["Owls b", "Owls c"])
    assert "character" in failure(api.get("/api/v1/search", {"q": "(("}), 422)
