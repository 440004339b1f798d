"""Fixtures for every test: real data, a user in each role, and the real command."""

import pytest
from django.conf import settings
from django.contrib.auth.models import Group, User
from django.test import Client

from benchmarks.installation import DATA, SHARED
from config.accounts import roles
from tests import services
from tests.installation import Installation

pytest_plugins = ["tests.fixtures", "tests.remote", "tests.ils.oai_feeds"]

# These take longest. Started last, they would leave one core working alone at the end.
FIRST = ("tests/imports/test_gpo.py", "tests/browser/test_review.py", "tests/faults/")
# These drive a browser or real processes, or walk every route or many random sequences.
SLOW = (
    *FIRST,
    *("tests/browser/", "tests/security/", "tests/languages/test_every_page.py"),
    *("tests/api/test_generated_requests.py", "tests/api/test_documented_script.py"),
    *("tests/config/test_upgrade", "tests/config/test_backup.py", "tests/config/test_serve.py"),
    *("tests/config/test_health.py", "tests/config/test_presence.py"),
    *("tests/imports/test_any_sequence.py", "tests/ils/koha/test_interruptions.py"),
    "tests/ils/test_syncing.py",
)


def pytest_itemcollected(item):
    if item.nodeid.startswith(SLOW):
        item.add_marker("slow")


def pytest_configure(config):
    config.addinivalue_line("markers", "slow: in `make test-slow`, and not in `make test`")
    config.addinivalue_line("markers", "sqlite: `dovetail` is on SQLite, whatever the run's stack")
    config.addinivalue_line("markers", "services: runs only on PostgreSQL and Redis")


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(config, items):
    if not settings.TEST_SERVICES:
        left_out = [item for item in items if item.get_closest_marker("services")]
        config.hook.pytest_deselected(items=left_out)
        items[:] = [item for item in items if not item.get_closest_marker("services")]
    items.sort(key=lambda item: [not item.nodeid.startswith(path) for path in FIRST])


@pytest.fixture(scope="session")
def shared_data():
    """The real records. Without their folder a test skips; with it, a missing file is a failure."""
    if not SHARED.is_dir():
        pytest.skip(f"No real records: {SHARED} does not exist (DOVETAIL_TEST_SHARED)")
    if not DATA.is_dir():
        pytest.fail(f"The real records are not in {DATA}", pytrace=False)
    return DATA


def _member(username, role):
    user = User.objects.create_user(username, password="pw")
    user.groups.add(Group.objects.get(name=role))
    return user


def _signed_in(user):
    client = Client()
    client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
    return client


@pytest.fixture
def staff(db):
    return _member("staff", roles.STAFF)


@pytest.fixture
def librarian(db):
    return _member("librarian", roles.LIBRARIANS)


@pytest.fixture
def administrator(db):
    return _member("administrator", roles.ADMINISTRATORS)


@pytest.fixture
def staff_client(staff):
    return _signed_in(staff)


@pytest.fixture
def librarian_client(librarian):
    return _signed_in(librarian)


@pytest.fixture
def administrator_client(administrator):
    return _signed_in(administrator)


@pytest.fixture(scope="session")
def migrated_home(tmp_path_factory):
    """A data folder to copy, so that only one test pays for the migrations."""
    home = tmp_path_factory.mktemp("migrated")
    result = Installation(home)("migrate")
    assert result.returncode == 0, result.stderr
    return home


@pytest.fixture(scope="session")
def postgres():
    """This process's own cluster, or None when the run is on SQLite."""
    if not settings.TEST_SERVICES:
        yield None
        return
    with services.running(services.Postgres) as cluster:
        yield cluster


@pytest.fixture(scope="session")
def django_db_modify_db_settings(django_db_modify_db_settings_parallel_suffix, postgres):
    if postgres:
        database = settings.DATABASES["default"]
        database["OPTIONS"].pop("host", None)
        database.update(HOST="127.0.0.1", PORT=postgres.port, PASSWORD=postgres.password)


@pytest.fixture(scope="session")
def migrated(request, postgres, tmp_path_factory):
    """An installation to copy, on the run's stack."""
    if not postgres:
        yield Installation(request.getfixturevalue("migrated_home"))
        return
    with postgres.database() as url:
        installation = Installation(tmp_path_factory.mktemp("migrated"), url)
        result = installation("migrate")
        assert result.returncode == 0, result.stderr
        yield installation


@pytest.fixture
def dovetail(request, postgres, tmp_path):
    """`dovetail("stage", path, "--json")` runs the real command; its folder is `dovetail.home`."""
    if request.node.get_closest_marker("sqlite"):
        original = Installation(request.getfixturevalue("migrated_home"))
    else:
        original = request.getfixturevalue("migrated")
    with original.copy(tmp_path / "home", postgres) as installation:
        yield installation
