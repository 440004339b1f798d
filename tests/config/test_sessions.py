"""Requests that arrive after the session has ended."""

import pytest
from django.test import Client

pytestmark = pytest.mark.django_db

POST_ONLY = "/catalog/catalogrecord/1/lock/"
PAGE = "/catalog/catalogrecord/?q=salt"
FROM_PAGE = {"referer": f"http://testserver{PAGE}"}


@pytest.fixture(params=[False, True], ids=["token still good", "token gone too"])
def visitor(request):
    return Client(enforce_csrf_checks=request.param)


@pytest.mark.parametrize("header", ["HX-Request", "X-Requested-With"])
def test_a_script_is_never_given_the_sign_in_page(visitor, header):
    for response in (
        visitor.post(POST_ONLY, headers={header: "true"}),
        visitor.get(PAGE, headers={header: "true"}),
    ):
        assert (response.status_code, response.content) == (401, b"")


def test_a_form_comes_back_to_its_page_with_a_message(visitor, librarian):
    sign_in = visitor.post(POST_ONLY, headers=FROM_PAGE, follow=True)
    assert "Your session has ended" in sign_in.text

    form = {"username": "librarian", "password": "pw"}
    form["csrfmiddlewaretoken"] = visitor.cookies["csrftoken"].value
    back = visitor.post(sign_in.redirect_chain[-1][0], form, follow=True)
    assert back.redirect_chain == [(PAGE, 302)]
    assert "what you sent was not saved" in back.text


@pytest.mark.parametrize("referrer", ["", "http://elsewhere.example/x"])
def test_a_form_from_no_known_page_comes_back_to_the_home_page(client, referrer):
    assert client.post(POST_ONLY, headers={"referer": referrer}).url == "/login/?ended=1&next=/"


def test_a_form_from_before_the_last_sign_in_comes_back_too(librarian):
    client = Client(enforce_csrf_checks=True)
    client.force_login(librarian, backend="django.contrib.auth.backends.ModelBackend")
    back = client.post(POST_ONLY, headers=FROM_PAGE, follow=True)
    assert back.redirect_chain == [(PAGE, 302)]
    assert "what you sent was not saved" in back.text
    assert client.post(POST_ONLY).status_code == 403


def test_opening_a_forms_address_explains_itself(librarian_client):
    response = librarian_client.get(POST_ONLY)
    assert (response.status_code, response["Allow"]) == (405, "POST")
    assert "only takes a form" in response.text


def test_signing_in_again_gives_a_token_that_works(librarian):
    client = Client(enforce_csrf_checks=True)
    before = client.get("/login/again/").json()
    assert before["user"] == ""
    form = {"username": "librarian", "password": "pw"}
    after = client.post("/login/again/", form, headers={"X-CSRFToken": before["token"]}).json()
    assert after["user"] == str(librarian.pk)
    word = {"word": "zzz", "csrfmiddlewaretoken": after["token"]}
    assert client.post("/catalog/stopword/add/", word).url == "/catalog/stopword/"


def test_signing_in_again_is_locked_like_any_sign_in(client, librarian):
    def attempt(password):
        return client.post("/login/again/", {"username": "librarian", "password": password})

    assert "password is wrong" in attempt("no").json()["error"]
    assert [attempt("no").status_code for _ in range(4)] == [200] * 3 + [429]
    assert 'data-problem="Too many failed sign-ins' in attempt("pw").text
    assert client.get("/login/again/").json()["user"] == ""
