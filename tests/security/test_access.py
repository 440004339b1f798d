"""Every address, as everybody, against access.txt."""

import re
from contextlib import contextmanager
from copy import deepcopy

import pytest
from django.contrib.auth.models import Permission, User
from django.db import connection, transaction
from django.test import Client
from django.urls import reverse

from tests.security.site import Who, routes, table

METHODS = ("GET", "POST", "PUT", "PATCH", "DELETE")
WRITE = re.compile(r"\s*(INSERT|UPDATE|DELETE|REPLACE|CREATE|DROP|ALTER)\b", re.IGNORECASE)
# Noting that a token was used, and ending one's own session, change nobody's work.
BOOKKEEPING = re.compile(r'"django_session"|"axes_accesslog"|UPDATE "api_token" SET "last_used"')
# Enough for the simpler forms to act on, were they to let it through.
FORM = "post=yes&name=New&word=new&points=1&action=ignore&encoding=utf-8&stop=1"


@contextmanager
def writes():
    """The statements that change the database, which is put back afterwards."""
    seen = []

    def watch(execute, sql, *rest):
        if WRITE.match(sql) and not BOOKKEEPING.search(sql):
            seen.append(sql)
        return execute(sql, *rest)

    with transaction.atomic(), connection.execute_wrapper(watch):
        yield seen
        transaction.set_rollback(True)


def send(client, method, address):
    cookies = deepcopy(client.cookies)
    body = "" if method == "GET" else FORM
    with writes() as written:
        response = client.generic(method, address, body, "application/x-www-form-urlencoded")
        if response.streaming:
            response.getvalue()
    client.cookies = cookies
    return response, written


def is_refusal(response):
    to_sign_in = response.get("Location", "").startswith(reverse("admin:login"))
    return to_sign_in or response.status_code in (401, 403)


def fault(route, rights, who, method, response, written):
    status = response.status_code
    no_worker = route == "healthz" and status == 503  # none runs beside these tests
    if (status >= 500 and not no_worker) or status == 404:
        return f"gave {status}"
    allowed = who >= rights.get(method, Who.nobody)
    if written and (method == "GET" or not allowed):
        return f"wrote {written[0][:60]}"
    if route == "logout/":  # which sends everybody to the sign-in page
        return None
    if allowed:
        return f"was refused with {status}" if is_refusal(response) or status == 405 else None
    # A page that only reads may treat another method as a GET.
    as_a_get = method not in rights and who >= rights.get("GET", Who.nobody)
    if not (is_refusal(response) or as_a_get or (status == 405 and method not in rights)):
        return f"was let in with {status}"
    return None


def methods_to_try(route, rights, who):
    """Drawing a page is slow, so only its least reader sends it a POST that it does not name."""
    if route.startswith("api/v1/") or who < rights.get("GET", Who.nobody):
        return METHODS
    extra = ("POST",) if who == rights["GET"] and "POST" not in rights else ()
    return (*rights, *extra)


def walk(site, client, who, chosen):
    faults, changes = [], 0
    for route, rights in chosen.items():
        for method in methods_to_try(route, rights, who):
            response, written = send(client, method, site.address(route))
            changes += bool(written)
            if found := fault(route, rights, who, method, response, written):
                faults.append(f"{method} {route} {found}")
    return faults, changes


@pytest.fixture
def member(db):
    return User.objects.create_user("member", is_staff=True)


def test_the_table_has_every_address_and_no_other():
    assert set(routes()) == set(table())


@pytest.mark.parametrize("who", list(Who)[:-1], ids=lambda who: who.name)
@pytest.mark.usefixtures("no_contexts")
def test_each_address_lets_in_exactly_those_whom_the_table_names(site, request, who):
    user = site.user if who is Who.anyone else request.getfixturevalue(who.name)
    secret = site.give_token(user)
    client = Client(raise_request_exception=False)
    if who is not Who.anyone:
        client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")

    faults, changes = walk(site, client, who, table())
    assert not faults, "\n".join(faults)
    assert bool(changes) == (who >= Who.staff)

    if who is not Who.anyone:
        program = Client(raise_request_exception=False, HTTP_AUTHORIZATION=f"Bearer {secret}")
        api = {
            route: rights
            for route, rights in table().items()
            if route.startswith(("api/v1/", "api/lookup", "cgi-bin/"))
        }
        faults, _ = walk(site, program, who, api)
        assert not faults, "\n".join(faults)


def test_a_token_counts_for_nothing_on_the_screens(site, administrator):
    program = Client(HTTP_AUTHORIZATION=f"Bearer {site.give_token(administrator)}")
    for route, rights in table().items():
        public = all(who is Who.anyone for who in rights.values())
        if not (public or route.startswith(("api/v1/", "api/lookup", "cgi-bin/"))):
            for method in rights:
                response, written = send(program, method, site.address(route))
                assert is_refusal(response) or route == "logout/", route
                assert not written, route


def test_staff_cannot_act_on_a_list_that_they_may_read(site, staff_client, librarian_client):
    def written_by(client, route, action):
        form = {"action": action, "_selected_action": site.objects[route].pk, "post": "yes"}
        with writes() as written:
            client.post(f"/{route}", form)
        return written

    for route in site.objects:
        assert not written_by(staff_client, route, "delete_selected"), route
    assert not written_by(staff_client, "catalog/index/", "rebuild")
    assert written_by(librarian_client, "catalog/stopword/", "delete_selected")


def test_staff_cannot_steer_a_librarians_job(site, staff_client):
    for address in (
        "/imports/batch/{}/job/",
        "/api/v1/batches/{}/stop",
        "/api/v1/batches/{}/resume",
    ):
        response, written = send(staff_client, "POST", address.format(site.committed.pk))
        assert (response.status_code, written) == (403, [])


def test_the_home_page_shows_no_batch_to_somebody_who_may_not_see_batches(
    site, member, client, staff_client
):
    client.force_login(member, backend="django.contrib.auth.backends.ModelBackend")
    assert "xss" in staff_client.get("/").text
    assert "xss" not in client.get("/").text


@pytest.mark.parametrize(
    ("app", "page"),
    [
        ("catalog", "/catalog/catalogrecord/"),
        ("matching", "/matching/matcher/"),
        ("imports", "/imports/batch/"),
        ("api", "/api/token/"),
        ("auth", "/"),
    ],
)
def test_a_breadcrumb_leads_to_a_list_that_the_person_may_open(staff_client, app, page):
    assert staff_client.get(reverse("admin:app_list", args=[app])).url == page


def test_a_group_can_be_given_the_right_to_make_tokens(administrator_client):
    form = administrator_client.get(reverse("admin:auth_group_add")).context["adminform"].form
    assert Permission.objects.get(codename="add_token") in form.fields["permissions"].queryset
