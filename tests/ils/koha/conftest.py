import pytest

from tests.ils.koha.standin import Koha, serving
from tests.ils.koha.steps import connect


@pytest.fixture
def server(waits):
    with serving(Koha()) as running:
        yield running


@pytest.fixture
def koha(server, db):
    """An empty Koha, connected."""
    connect(server)
    return server.koha
