"""Dovetail's commands, run as a user runs them, on a data folder of their own."""

import json
import os
import subprocess
import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from records import writing
from records.reading import Entry, read
from records.record import Record

ROOT = Path(__file__).resolve().parent.parent
# The tests read this too. CONTRIBUTING.md says what the folder holds.
SHARED = Path(os.environ.get("DOVETAIL_TEST_SHARED") or ROOT.parent / "shared").resolve()
DATA = SHARED / "data"


@dataclass(frozen=True)
class Installation:
    home: Path
    database_url: str = ""
    redis_url: str = ""

    @property
    def environment(self) -> dict[str, str]:
        own = {"DATABASE_URL": self.database_url, "REDIS_URL": self.redis_url}
        return {**os.environ, "DOVETAIL_HOME": str(self.home), **own}

    def command(self, *arguments: object) -> list[str]:
        return [sys.executable, str(ROOT / "manage.py"), *map(str, arguments)]

    def __call__(self, *arguments: object) -> str:
        done = subprocess.run(
            self.command(*arguments),
            env=self.environment,
            capture_output=True,
            text=True,
            check=False,
        )
        if done.returncode:
            raise SystemExit(done.stderr)
        return done.stdout

    def report(self, file: Path, rule: str) -> list[dict[str, Any]]:
        """Stage the file and return its report."""
        batch = json.loads(self("stage", file, "--rule", rule, "--json"))["batch"]
        return [json.loads(line) for line in self("report", batch).rstrip("\n").split("\n")]


def require_data(folder: Path) -> None:
    if not folder.is_dir():
        raise SystemExit(
            f"The real records are not in {folder}. Set DOVETAIL_TEST_SHARED to the folder that "
            "holds data/. CONTRIBUTING.md lists the sources."
        )


def records_in(path: Path) -> Iterator[Record]:
    with path.open("rb") as stream:
        yield from (item.record for item in read(stream) if isinstance(item, Entry))


def save(records: Iterable[Record], path: Path, format: str = "marc") -> Path:
    with path.open("wb") as stream:
        written = writing.write(records, format, stream)
    if written.problems:
        raise SystemExit(written.problems[0])
    return path
