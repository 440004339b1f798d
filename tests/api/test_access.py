import re

from django.contrib.auth.models import User
from django.test import Client

from api.v1.root import api as root
from tests.api.conftest import client_of, failure


def statuses(client, batch):
    return {
        operation["operationId"]: client.generic(method, re.sub(r"{\w+}", str(batch.pk), path))
        for path, methods in root.get_openapi_schema()["paths"].items()
        for method, operation in methods.items()
    }


def test_every_route_needs_a_sign_in_and_a_permission(batch):
    for response in statuses(Client(enforce_csrf_checks=True), batch).values():
        failure(response, 401)
    for response in statuses(client_of(User.objects.create_user("nobody")), batch).values():
        failure(response, 403)


def test_staff_may_look_and_upload_but_change_nothing(staff, batch):
    found = statuses(client_of(staff), batch)
    assert {name for name, response in found.items() if response.status_code == 403} == {
        *("create_rule", "replace_rule", "delete_rule", "load_catalogue", "get_forecast"),
        *("decide", "withdraw_decision", "decide_many", "commit", "revert", "discard"),
        *("get_connection", "put_connection", "delete_connection", "test_connection"),
        *("confirm_feed", "start_sync"),
        *("get_send_forecast", "list_removals", "start_send"),
        *("refresh", "answer_removals", "choose_system", "mark_loaded", "unmark_loaded"),
        "withdraw_collection",
        *("add_feed", "put_feed", "delete_feed", "run_feed", "skip_feed_file", "retry_feed_file"),
        *("get_feed_source", "put_feed_source", "test_feed", "confirm_host_key"),
    }


def test_a_session_needs_the_csrf_token_to_write(librarian, batch):
    browser = Client(enforce_csrf_checks=True)
    browser.force_login(librarian, backend="django.contrib.auth.backends.ModelBackend")
    address = f"/api/v1/batches/{batch.pk}/commit"
    assert browser.get("/api/v1/docs").status_code == 200
    assert "X-CSRFToken" in failure(browser.post(address), 403)
    headers = {"X-CSRFToken": browser.cookies["csrftoken"].value}
    assert browser.post(address, headers=headers).status_code == 202


def test_every_error_has_one_shape(api, monkeypatch):
    failure(api.post("/api/v1/nowhere"), 404)
    failure(api.get("/api/v1/batches/7"), 404)
    assert "GET, POST" in failure(api.patch("/api/v1/rules"), 405)
    assert "JSON" in failure(api.post("/api/v1/rules", "{", "application/json"), 400)
    assert "query.limit" in failure(api.get("/api/v1/rules?limit=0"), 422)
    failure(api.post("/api/v1/match", b"x" * 3_000_000, "text/plain"), 413)
    monkeypatch.setattr("catalog.search.pasted.Results", lambda *_: 1 / 0)
    api.raise_request_exception = False
    assert "division" not in failure(api.get("/api/v1/search?q=salt"), 500)


def test_the_reference_needs_a_sign_in_and_loads_only_from_this_site(client, staff_client):
    assert client.get("/api/v1/docs").status_code == 302
    failure(client.get("/api/v1/openapi.json"), 401)
    page = staff_client.get("/api/v1/docs").text
    assert "//" not in page
    assert '"validatorUrl": null' in page
    addresses = re.findall(r'"(/api/v1/[^"]+)"', page)
    assert [staff_client.get(each).status_code for each in addresses] == [200] * 4
