import pytest

from tests.security.site import Site


@pytest.fixture
def site(db):
    return Site()


@pytest.fixture
def no_contexts(monkeypatch):
    """The test client copies the context of every template drawn, which slows a long walk."""
    monkeypatch.setattr("django.test.client.store_rendered_templates", lambda *_, **__: None)


@pytest.fixture
def browser(site, no_contexts, administrator, administrator_client):
    """An administrator, who can open every page, and is shown a 500 as a browser would be."""
    site.give_token(administrator)
    administrator_client.raise_request_exception = False
    return administrator_client
