import gzip
import json
import sqlite3
from contextlib import closing

import pytest

from config import schema
from tests.installation import Installation
from tests.released.observing import FOLDER, observe, succeed

RELEASES = sorted(path.name.removesuffix(".sqlite3.gz") for path in FOLDER.glob("*.sqlite3.gz"))


class Released:
    """An installation on SQLite, holding a released version's database."""

    def __init__(self, home, release):
        home.mkdir()
        self.home, self.database = home, home / "dovetail.sqlite3"
        self.copies = home / "before-upgrade"
        self.database.write_bytes(gzip.decompress((FOLDER / f"{release}.sqlite3.gz").read_bytes()))

    def __call__(self, *args):
        return Installation(self.home)(*args, env={"DATABASE_URL": "", "REDIS_URL": ""})


def sql(database, statement):
    with closing(sqlite3.connect(database, isolation_level=None)) as connection:
        return connection.execute(statement).fetchall()


def within(found, expected):
    """What was found, less any keys that a later version has added."""
    if isinstance(found, dict) and isinstance(expected, dict):
        return {key: within(found[key], expected[key]) for key in expected if key in found}
    if isinstance(found, list) and isinstance(expected, list) and len(found) == len(expected):
        return [within(*pair) for pair in zip(found, expected, strict=True)]
    return found


@pytest.fixture
def outdated(tmp_path):
    """It lacks a migration for which SQLite has to copy the table of users."""
    dovetail = Released(tmp_path / "home", "0.2.0")
    sql(dovetail.database, "DELETE FROM django_migrations WHERE app = 'auth' AND name > '0012'")
    sql(dovetail.database, "DELETE FROM django_migrations WHERE app = 'api'")
    sql(dovetail.database, "DROP TABLE api_token")
    return dovetail


def has_tokens(database):
    return bool(sql(database, "SELECT 1 FROM sqlite_master WHERE name = 'api_token'"))


@pytest.mark.parametrize("release", RELEASES)
def test_a_released_database_opens_whole(release, tmp_path):
    dovetail = Released(tmp_path / "home", release)
    assert sql(dovetail.database, "SELECT substr(password, 1, 1) FROM auth_user") == [("!",)]
    assert sql(dovetail.database, "SELECT * FROM api_token") == []
    expected = json.loads((FOLDER / f"{release}.json").read_text(encoding="utf-8"))
    assert within(observe(dovetail), expected) == expected


@pytest.mark.slow
@pytest.mark.parametrize("backup", sorted(FOLDER.glob("*.backup.zip")), ids=lambda path: path.name)
def test_a_released_backup_is_restored_whole_on_either_database(backup, dovetail):
    succeed(dovetail, "restore", backup)
    recorded = backup.with_name(backup.name.replace(".backup.zip", ".json"))
    expected = json.loads(recorded.read_text(encoding="utf-8"))
    assert within(observe(dovetail), expected) == expected


def test_an_upgrade_first_takes_a_copy_and_keeps_the_last_few(outdated):
    outdated.copies.mkdir()
    earlier = [outdated.copies / f"dovetail-2001010{n}-000000.sqlite3" for n in range(1, 6)]
    for path in earlier:
        path.touch()
    succeed(outdated, "batches")
    *kept, copy = sorted(outdated.copies.iterdir())
    assert kept == earlier[1 - schema.COPIES_KEPT :]
    assert copy.stat().st_mode & 0o777 == 0o600
    assert sql(copy, "SELECT count(*) FROM imports_batch") == [(5,)]
    assert not has_tokens(copy)
    assert has_tokens(outdated.database)


def test_an_upgrade_does_not_free_the_ids_of_deleted_rows(outdated):
    sql(outdated.database, "UPDATE sqlite_sequence SET seq = 40 WHERE name = 'auth_user'")
    succeed(outdated, "batches")
    last = sql(outdated.database, "SELECT seq FROM sqlite_sequence WHERE name = 'auth_user'")
    assert last == [(40,)]


def test_nothing_is_migrated_when_the_copy_cannot_be_made(outdated):
    outdated.copies.write_text("in the way")
    result = outdated("batches")
    assert result.returncode == 1
    assert "cannot first be copied" in result.stderr
    assert not has_tokens(outdated.database)


def test_a_database_from_a_newer_version_is_refused(outdated):
    sql(outdated.database, "INSERT INTO django_migrations VALUES (999, 'catalog', '9999_x', '')")
    result = outdated("batches")
    assert result.returncode == 1
    assert "newer Dovetail" in result.stderr
    assert not has_tokens(outdated.database)


def test_a_delete_file_staged_before_the_upgrade_overlays_nothing(tmp_path):
    old = Released(tmp_path / "home", "0.1.0")
    waiting = "status = '' AND outcome = 'new'"
    [(pk, data), *_] = sql(
        old.database, f"SELECT id, data FROM imports_stagedrecord WHERE {waiting}"
    )
    deleted = (data[:6] + b"d" + data[7:]).hex()
    change = f"data = x'{deleted}', decision = 'replace', outcome = 'matched'"
    sql(old.database, f"UPDATE imports_stagedrecord SET {change} WHERE id = {pk}")
    succeed(old, "batches")
    marked = "SELECT id, outcome, reason, decision FROM imports_stagedrecord WHERE deleted"
    assert sql(old.database, marked) == [(pk, "review", "withdrawn", "")]
