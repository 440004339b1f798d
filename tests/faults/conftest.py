"""A catalogue, a vendor's file, and what importing and undoing it leaves when all goes well."""

import os
import random
from contextlib import ExitStack

import pytest

from tests.builders import book, isbn
from tests.faults.library import BATCH, STEPS, Library, contents
from tests.fixtures import DAMAGED, as_file
from tests.installation import Installation

STOCK = """
from django.conf import settings
from django.contrib.auth.models import User
from django.core.management import call_command

call_command("load", {held!r})
with (settings.DOVETAIL_HOME / "tokens").open("w") as tokens:
    for name in ("first", "second"):
        User.objects.create_superuser(name)
        call_command("token", name, stdout=tokens)
"""


def _book(number, *lines):
    return book(*lines, title=f"Tide tables {number}", author="Vane, Ida", isbn=isbn(number))


@pytest.fixture(scope="session")
def files(tmp_path_factory):
    """The vendor's file has overlays, new records, repeats, a tie and a damaged record."""
    folder = tmp_path_factory.mktemp("files")
    (folder / "held.mrc").write_bytes(as_file(*map(_book, [*range(1, 401), 7])).read())
    # Long enough, with these summaries, for matching to be shared out.
    sent = [_book(n, f"520 $a{'High water. ' * 20}") for n in range(1, 1600, 2)]
    sent += [DAMAGED, sent[0], sent[500], _book(3, "500 $aReissue."), _book(2)]
    (folder / "vendor.mrc").write_bytes(as_file(*sent).read())
    return folder


def _stock(dovetail, files):
    result = dovetail("shell", "--command", STOCK.format(held=str(files / "held.mrc")))
    assert result.returncode == 0, result.stderr


@pytest.fixture(scope="session")
def expected(migrated_home, files, tmp_path_factory):
    """From the plain command on SQLite, whatever the run's stack, so the two stacks must agree."""
    with Installation(migrated_home).copy(tmp_path_factory.mktemp("calm") / "home", None) as calm:
        _stock(calm, files)
        found = {}
        for step in STEPS:
            arguments = [files / "vendor.mrc", "--rule", "ISBN"] if step == "stage" else [BATCH]
            assert calm(step, *arguments).returncode == 0
            found[step] = contents(calm)
            if step == "stage":
                found["report"] = calm("report", BATCH).stdout
    outcomes = {row[1] for row in found["stage"]["rows"]}
    assert outcomes == {"matched", "new", "duplicate", "review", "invalid"}
    assert [len(found[step]["catalogue"]) for step in STEPS] == [401, 1001, 401]
    return found


@pytest.fixture(scope="session")
def stocked(migrated, postgres, files, tmp_path_factory):
    with migrated.copy(tmp_path_factory.mktemp("stocked") / "home", postgres) as dovetail:
        _stock(dovetail, files)
        yield dovetail


@pytest.fixture
def library(stocked, postgres, files, expected, tmp_path):
    with stocked.copy(tmp_path / "home", postgres) as dovetail, ExitStack() as stack:
        yield Library(dovetail, tmp_path, stack, files / "vendor.mrc", expected)


@pytest.fixture
def empty(dovetail, tmp_path):
    with ExitStack() as stack:
        yield Library(dovetail, tmp_path, stack)


@pytest.fixture
def calm(migrated_home, tmp_path):
    """Another empty library, to which nothing happens. It is always on SQLite."""
    folder = tmp_path / "calm"
    with Installation(migrated_home).copy(folder / "home", None) as dovetail, ExitStack() as stack:
        yield Library(dovetail, folder, stack)


@pytest.fixture
def chance():
    """Seeded, so that a failure can be repeated. DOVETAIL_TEST_SEED tries other points."""
    return random.Random(os.environ.get("DOVETAIL_TEST_SEED", "1"))
