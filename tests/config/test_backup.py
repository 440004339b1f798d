import json
import os
import sqlite3
import uuid
from contextlib import closing
from pathlib import Path
from urllib.parse import urlsplit
from zipfile import ZipFile

import psycopg
import pytest
from django.db import connection

from catalog.indexing import words
from config.backups.archive import MANIFEST
from config.backups.tables import LEFT_OUT, backed_up
from tests.installation import Installation
from tests.released.observing import succeed

ROOT = Path(__file__).resolve().parents[2]

FILL = """
from django.contrib.auth.models import Permission, User
from api.models import Token
from config.accounts import roles
from imports.models import Batch
from tests.released.sample import fill
fill()
user = User.objects.get()
user.set_password("pw")
user.save()
# An id that no new installation gives to this permission.
Permission.objects.filter(codename="add_session").delete()
kind = Permission.objects.get(codename="view_session").content_type
user.user_permissions.add(Permission.objects.create(codename="add_session", content_type=kind))
roles.sync()
Batch.objects.create(file_name="deleted.mrc").delete()
print(Token.issue(user, "Nightly")[1])
"""
USE = """
from django.test import Client
from django.urls import reverse
from api.models import Token
from imports.models import Batch
client = Client(headers={"host": "localhost"})
client.post(reverse("admin:login"), {"username": "librarian", "password": "pw"})
assert client.get(Batch.objects.get(pk=2).get_absolute_url()).status_code == 200
assert Token.holder(%r).get_user_permissions() == {"sessions.add_session"}
print(Batch.objects.create().pk)
"""
# After the first table has been copied, another process commits a batch.
BACK_UP_DURING_A_COMMIT = """
import subprocess, sys
from config.backups import taking
def meanwhile(label, done, total):
    if done == 1:
        subprocess.run([sys.executable, "manage.py", "commit", "5"], check=True)
with open(%r, "wb") as stream:
    taking.take(stream, meanwhile)
"""


def installation(home, url=""):
    def dovetail(*args, **options):
        settings = {"DATABASE_URL": url, "REDIS_URL": ""}
        return Installation(home)(*args, env=settings, **{"cwd": ROOT} | options)

    return dovetail


def python(dovetail, code):
    return succeed(dovetail, "shell", "--verbosity", 0, "-c", code).strip()


def contents(path):
    """Every row of a backup, whatever order the database gave them and their JSON keys in."""
    with ZipFile(path) as archive:
        found = {}
        for table in json.loads(archive.read(MANIFEST))["tables"]:
            kinds = list(table["columns"].values())
            found[table["name"]] = sorted(
                json.dumps(
                    [
                        json.loads(value) if value and kind == "json" else value
                        for value, kind in zip(row, kinds, strict=True)
                    ],
                    sort_keys=True,
                )
                for line in archive.read(f"tables/{table['name']}.jsonl").splitlines()
                for row in json.loads(line)
            )
        return found


def altered(backup, path, change):
    """A copy of the backup, after `change(manifest, members)`."""
    with ZipFile(backup) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    manifest = json.loads(members[MANIFEST])
    change(manifest, members)
    with ZipFile(path, "w") as archive:
        for name, data in (members | {MANIFEST: json.dumps(manifest)}).items():
            archive.writestr(name, data)
    return path


def dump(home):
    with closing(sqlite3.connect(home / "dovetail.sqlite3")) as database:
        tables = database.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall()
        return {name: database.execute(f"SELECT * FROM {name}").fetchall() for (name,) in tables}


class Original:
    def __init__(self, folder):
        self.home, self.backup = folder / "home", folder / "backup.zip"
        self.dovetail = installation(self.home)
        succeed(self.dovetail, "batches")
        self.token = python(self.dovetail, FILL)
        self.export = succeed(self.dovetail, "export", "--batch", 2, "--to", "mrk")
        python(self.dovetail, BACK_UP_DURING_A_COMMIT % str(self.backup))

    def assert_lives_on_in(self, dovetail):
        assert succeed(dovetail, "export", "--batch", 2, "--to", "mrk") == self.export
        assert python(dovetail, USE % self.token) == "9"  # batch 8 was deleted
        assert json.loads(succeed(dovetail, "commit", 5, "--json"))["added"] == 2
        undone = json.loads(succeed(dovetail, "revert", 2, "--json"))
        assert undone["restored"] > 0 == undone["conflicts"]
        succeed(dovetail, "verify")


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    return Original(tmp_path_factory.mktemp("original"))


@pytest.fixture
def postgresql(postgres):
    if postgres:
        with postgres.database() as url:
            yield url
        return
    server = os.environ.get("DOVETAIL_TEST_DATABASE_URL")
    if not server:
        pytest.skip("Needs `make test-services` or DOVETAIL_TEST_DATABASE_URL")
    name = f"test_restore_{uuid.uuid4().hex}"
    with psycopg.connect(server, dbname="postgres", autocommit=True) as admin:
        admin.execute(f"CREATE DATABASE {name}")
        yield urlsplit(server)._replace(path=f"/{name}").geturl()
        admin.execute(f"DROP DATABASE {name} WITH (FORCE)")


def test_every_table_is_backed_up_or_left_out_on_purpose(db):
    # FTS5 keeps the word index in tables of its own, and fills them from the text.
    inner = {f"{words.TABLE}_{part}" for part in ("config", "content", "data", "idx")}
    present = set(connection.introspection.table_names()) - inner
    assert present == {table.name for table in backed_up()} | set(LEFT_OUT)


def test_a_backup_taken_during_a_commit_restores_the_moment_it_began(original, tmp_path):
    dovetail = installation(tmp_path / "home")
    restored = json.loads(succeed(dovetail, "restore", original.backup, "--json"))
    assert restored["records"] == len(dump(original.home)["catalog_catalogrecord"]) - 2
    original.assert_lives_on_in(dovetail)


def test_a_backup_moves_to_postgresql_and_back(original, postgresql, tmp_path):
    there, back = installation(tmp_path / "there", postgresql), installation(tmp_path / "back")
    succeed(there, "restore", original.backup)
    broken = altered(original.backup, tmp_path / "broken.zip", _orphan_the_staged_records)
    assert there("restore", broken, "--force").returncode == 1
    succeed(there, "backup", tmp_path / "there.zip")
    assert contents(tmp_path / "there.zip") == contents(original.backup)
    original.assert_lives_on_in(there)
    succeed(back, "restore", tmp_path / "there.zip")
    original.assert_lives_on_in(back)


def test_a_backup_is_private_and_named_by_its_date(original, tmp_path):
    result = original.dovetail("backup", "--json", cwd=tmp_path)
    [made] = tmp_path.iterdir()
    assert json.loads(result.stdout)["file"] == made.name
    assert made.match("dovetail-2???-??-??-*.zip")
    assert made.stat().st_mode & 0o777 == 0o600


def test_a_backup_never_replaces_another_kind_of_file(original, tmp_path):
    (tmp_path / "vendor.mrc").write_text("records")
    result = original.dovetail("backup", "--output", tmp_path / "vendor.mrc")
    assert "not a Dovetail backup" in result.stderr
    assert (tmp_path / "vendor.mrc").read_text() == "records"


def _from_a_newer_version(manifest, members):
    manifest["migrations"].append(["catalog", "9999_later"])


def _lose_rows(manifest, members):
    members["tables/catalog_key.jsonl"] = b""


def _orphan_the_staged_records(manifest, members):
    members["tables/imports_batch.jsonl"], manifest["rows"]["imports_batch"] = b"", 0


def test_a_restore_that_is_refused_or_fails_changes_nothing(original, tmp_path):
    (tmp_path / "short.zip").write_bytes(original.backup.read_bytes()[:-100])
    before = dump(original.home)
    assert "--force" in original.dovetail("restore", original.backup).stderr
    for path, cause in [
        (tmp_path / "short.zip", "cut short"),
        (altered(original.backup, tmp_path / "a.zip", _from_a_newer_version), "newer Dovetail"),
        (altered(original.backup, tmp_path / "b.zip", _lose_rows), "damaged"),
        (altered(original.backup, tmp_path / "c.zip", _orphan_the_staged_records), "imports_batch"),
    ]:
        result = original.dovetail("restore", path, "--force")
        assert result.returncode == 1
        assert cause in result.stderr
        assert result.stderr.count("\n") == 1
    assert dump(original.home) == before


def test_an_older_backup_is_migrated_and_numbers_used_since_stay_used(original, tmp_path):
    def before_tokens(manifest, members):
        manifest["migrations"] = [each for each in manifest["migrations"] if each[0] != "api"]
        manifest["tables"] = [each for each in manifest["tables"] if each["name"] != "api_token"]

    dovetail = installation(tmp_path / "home")
    (tmp_path / "home").mkdir()
    with closing(sqlite3.connect(original.home / "dovetail.sqlite3")) as database:
        database.execute("VACUUM INTO ?", [str(tmp_path / "home" / "dovetail.sqlite3")])
    before = dump(tmp_path / "home")
    older = altered(original.backup, tmp_path / "older.zip", before_tokens)
    succeed(dovetail, "restore", older, "--force")
    after = dump(tmp_path / "home")
    assert after["api_token"] == []
    assert len(after["catalog_catalogrecord"]) == len(before["catalog_catalogrecord"]) - 2
    assert after["catalog_ledger"] == before["catalog_ledger"]
    versions = [dict(each["sqlite_sequence"])["catalog_recordversion"] for each in (before, after)]
    assert versions[0] == versions[1]
    succeed(dovetail, "verify")
