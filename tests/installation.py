"""Runs the real `dovetail` command, in its own process, on its own data folder."""

import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

import psycopg

from tests import services

MANAGE = Path(__file__).resolve().parent.parent / "manage.py"


@dataclass(frozen=True)
class Installation:
    home: Path
    database_url: str = ""
    redis: services.Redis | None = None
    program: tuple = (str(MANAGE),)

    def __call__(self, *args, env=None, **options):
        """Run a command to its end. Options are those of `subprocess.run`."""
        defaults = {"capture_output": True, "text": True, "timeout": 300}
        if "input" not in options:
            defaults["stdin"] = subprocess.DEVNULL
        return subprocess.run(
            self._command(args), env=self._environment(env), check=False, **defaults | options
        )

    def start(self, *args, env=None, **options):
        """Start a command. Options are those of `subprocess.Popen`."""
        defaults = {"text": True, "stdin": subprocess.DEVNULL}
        return subprocess.Popen(
            self._command(args), env=self._environment(env), **defaults | options
        )

    def sql(self, statement):
        """Run a statement on the installation's database, and return its rows."""
        if self.database_url:
            database = psycopg.connect(self.database_url)
        else:
            database = sqlite3.connect(self.home / "dovetail.sqlite3", timeout=60)
        with closing(database), database:
            cursor = database.execute(statement)
            return cursor.fetchall() if cursor.description else []

    @contextmanager
    def copy(self, home, postgres):
        """The same data on the same stack, with a database and a queue of its own."""
        shutil.copytree(self.home, home)
        if not self.database_url:
            yield Installation(home)
            return
        with ExitStack() as stack:
            url = stack.enter_context(postgres.database(like=self.database_url))
            yield Installation(home, url, stack.enter_context(services.running(services.Redis)))

    def _command(self, args):
        return [sys.executable, *self.program, *map(str, args)]

    def _environment(self, extra):
        return {
            **os.environ,
            "DOVETAIL_HOME": str(self.home),
            "DATABASE_URL": self.database_url,
            "REDIS_URL": self.redis.url if self.redis else "",
            **(extra or {}),
        }
