import pytest
from django.test import Client

from api.models import Token
from tests.builders import book, isbn
from tests.fixtures import stage


def client_of(user):
    _token, secret = Token.issue(user, "test")
    return Client(headers={"Authorization": f"Bearer {secret}"}, enforce_csrf_checks=True)


def failure(response, status):
    """The message of an error, which must have the one shape."""
    assert response.status_code == status, response.content
    [(name, error)] = response.json().items()
    assert (name, set(error)) == ("error", {"status", "code", "message", "details"})
    assert error["status"] == status
    return error["message"]


@pytest.fixture
def api(librarian):
    return client_of(librarian)


@pytest.fixture
def batch(catalog):
    """A match, a new record, and a tie."""
    catalog.add(book(isbn=isbn(1)), book(isbn=isbn(3), number="a"), book(isbn=isbn(3), number="b"))
    return stage(*(book("500 $aFrom the vendor", isbn=isbn(n)) for n in (1, 2, 3)))
