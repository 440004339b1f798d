import os
import sqlite3
import stat
import subprocess
import sys
from contextlib import closing

import pytest

from tests.installation import MANAGE, Installation

# The lightest command that needs the database.
UNLOCK = ("axes_reset_username", "nobody")


def query(dovetail, sql):
    with closing(sqlite3.connect(dovetail.home / "dovetail.sqlite3")) as database, database:
        return [row[0] for row in database.execute(sql)]


def assert_one_line(result, *words):
    assert result.returncode != 0
    assert not result.stdout
    [line] = result.stderr.splitlines()
    for word in words:
        assert word in line


def test_two_commands_can_start_together_on_an_empty_folder(tmp_path):
    dovetail = Installation(tmp_path / "new" / "home")
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    commands = [dovetail.start(*UNLOCK, **pipes) for _ in range(2)]

    assert [c.communicate(timeout=120) for c in commands] == [("No attempts found.\n", "")] * 2
    assert len(query(dovetail, "SELECT name FROM auth_group")) == 3
    assert query(dovetail, "PRAGMA journal_mode") == ["wal"]
    assert stat.S_IMODE(dovetail.home.stat().st_mode) == 0o700


@pytest.mark.sqlite
def test_an_upgrade_applies_the_new_migrations(dovetail):
    query(dovetail, "DROP TABLE django_session")
    query(dovetail, "DELETE FROM django_migrations WHERE app = 'sessions'")
    assert dovetail(*UNLOCK).returncode == 0
    assert query(dovetail, "SELECT count(*) FROM django_session") == [0]


@pytest.mark.sqlite
def test_set_up_is_repeated_only_if_it_was_cut_short(dovetail):
    query(dovetail, "UPDATE auth_group SET name = 'Other' WHERE name = 'Staff'")
    dovetail(*UNLOCK)
    assert "Staff" not in query(dovetail, "SELECT name FROM auth_group")

    (dovetail.home / "migrating").touch()
    dovetail(*UNLOCK)
    assert "Staff" in query(dovetail, "SELECT name FROM auth_group")


@pytest.mark.parametrize("command", ["help", "check", "makemigrations --dry-run", "serve --help"])
def test_commands_that_need_no_data_leave_the_folder_alone(tmp_path, command):
    result = Installation(tmp_path / "home")(*command.split())
    assert (result.returncode, result.stderr) == (0, "")
    assert not (tmp_path / "home").exists()


def test_help_sets_each_summary_apart_from_its_command_in_one_column(tmp_path):
    lines = Installation(tmp_path / "home")("help").stdout.splitlines()
    rows = [line for line in lines if line.startswith("  ")]
    assert {"duplicates", "load", "stage"} <= {row.split()[0] for row in rows}
    assert len({row.index(row.split(maxsplit=1)[1]) for row in rows}) == 1


def test_a_folder_that_cannot_be_made_is_one_line(tmp_path):
    (tmp_path / "file").touch()
    assert_one_line(Installation(tmp_path / "file" / "home")(*UNLOCK), "DOVETAIL_HOME")


def test_an_unreachable_database_is_one_line_without_its_password(dovetail, tmp_path):
    result = dovetail(*UNLOCK, env={"DATABASE_URL": f"postgres://u:hush@/db?host={tmp_path}"})
    assert_one_line(result, "DATABASE_URL", str(tmp_path))
    assert "hush" not in result.stderr


@pytest.mark.sqlite
def test_a_damaged_database_is_one_line(dovetail):
    (dovetail.home / "dovetail.sqlite3").write_text("not a database" * 100)
    assert_one_line(dovetail(*UNLOCK), "dovetail.sqlite3")


@pytest.mark.parametrize(
    ("command", "env", "remedy"),
    [
        ("stagee", {}, "dovetail help"),
        ("serve --port eighty", {}, "dovetail serve --help"),
        ("help", {"DATABASE_URL": "catalogue.db"}, "postgres://"),
        ("help", {"REDIS_URL": "localhost"}, "redis://"),
        ("help", {"DOVETAIL_TIME_ZONE": "Europe/Atlantis"}, "DOVETAIL_TIME_ZONE"),
    ],
)
def test_a_mistake_is_one_line_with_a_remedy(dovetail, command, env, remedy):
    assert_one_line(dovetail(*command.split(), env=env), remedy)


def test_a_closed_pipe_is_one_line(dovetail):
    reader, writer = os.pipe()
    os.close(reader)
    result = dovetail("help", capture_output=False, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert_one_line(result, "stopped early")


def test_racing_processes_share_one_private_secret_key(tmp_path):
    script = "import pathlib, sys, config.home as h; print(h.secret_key(pathlib.Path(sys.argv[1])))"
    racers = [
        subprocess.Popen(
            [sys.executable, "-c", script, tmp_path], stdout=subprocess.PIPE, cwd=MANAGE.parent
        )
        for _ in range(3)
    ]
    [key] = {racer.communicate()[0].strip() for racer in racers}
    [path] = tmp_path.iterdir()

    assert len(key) >= 50
    assert path.read_bytes() == key
    assert stat.S_IMODE(path.stat().st_mode) == 0o600
