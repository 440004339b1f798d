"""Fixtures for every test: real data, a user in each role, and the real command."""

import os
import shutil
from pathlib import Path

import pytest
from django.contrib.auth.models import Group, User
from django.test import Client

from config import roles
from tests.installation import Installation

pytest_plugins = ["tests.fixtures"]


def unavailable(reason):
    """Skip for want of something outside the checkout; in CI, where it must be there, fail."""
    if os.environ.get("CI", "").lower() == "true":
        pytest.fail(reason, pytrace=False)
    pytest.skip(reason)


@pytest.fixture(scope="session")
def shared_data():
    path = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not path.is_dir():
        unavailable("The real records are not in ../shared/data")
    return path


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


@pytest.fixture
def dovetail(migrated_home, tmp_path):
    """`dovetail("stage", path, "--json")` runs the real command; its folder is `dovetail.home`."""
    return Installation(shutil.copytree(migrated_home, tmp_path / "home"))
