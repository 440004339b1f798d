"""Databases as an administrator may have set them up."""

from dataclasses import replace

import pytest

from tests import services
from tests.builders import book, isbn
from tests.config.test_cli import assert_one_line
from tests.fixtures import as_file
from tests.installation import Installation
from tests.released.observing import succeed
from tests.server import serving

pytestmark = pytest.mark.services

SHOW_JIT = """
from django.db import connection
print(connection.cursor().execute("SHOW jit").fetchone()[0])
"""


def test_everything_works_through_a_default_pgbouncer(dovetail, postgres, tmp_path):
    file, backup = tmp_path / "books.mrc", tmp_path / "backup.zip"
    file.write_bytes(as_file(book(title="Łódź", isbn=isbn(1))).read())
    with services.running(services.PgBouncer, postgres) as bouncer:
        pooled = replace(dovetail, database_url=bouncer.leading_to(dovetail.database_url))
        assert pooled != dovetail
        assert succeed(pooled, "shell", "--verbosity", 0, "--command", SHOW_JIT) == "off\n"
        succeed(pooled, "stage", file, "--rule", "ISBN")
        succeed(pooled, "commit", 1)
        with serving(pooled):
            succeed(pooled, "backup", backup)
            assert_one_line(pooled("restore", backup, "--force"), "site on")
        succeed(pooled, "restore", backup, "--force")
        assert pooled.sql("SELECT title FROM catalog_catalogrecord") == [("Łódź",)]


@pytest.mark.parametrize(("encoding", "command"), [("LATIN1", "batches"), ("SQL_ASCII", "migrate")])
def test_a_database_that_is_not_utf8_is_refused_untouched(postgres, tmp_path, encoding, command):
    with postgres.database(encoding=encoding) as url:
        dovetail = Installation(tmp_path / "home", url)
        assert_one_line(dovetail(command), "DATABASE_URL", encoding, "--encoding UTF8")
        assert dovetail.sql("SELECT count(*) FROM pg_stat_user_tables") == [(0,)]


def test_a_database_that_is_not_utf8_can_still_be_moved(dovetail, postgres, tmp_path):
    with postgres.database(encoding="LATIN1") as url:
        succeed(Installation(tmp_path / "old", url), "backup", tmp_path / "move.zip")
    succeed(dovetail, "restore", tmp_path / "move.zip")
