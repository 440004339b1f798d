"""Empty installations on either stack, and what a command costs on one."""

import shutil
import subprocess
import sys
import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

import psycopg

from benchmarks.installation import Installation

_PYMARC = "import sys, pymarc\nfor record in pymarc.MARCReader(open(sys.argv[1], 'rb')): pass"
# Run from a small process, because a child's peak memory starts from its parent's.
_MEASURE = (
    "import resource, subprocess, sys, time; start = time.perf_counter();"
    "subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL);"
    "used = resource.getrusage(resource.RUSAGE_CHILDREN);"
    "print(time.perf_counter() - start, used.ru_maxrss, used.ru_utime + used.ru_stime)"
)


@dataclass(frozen=True, order=True)
class Cost:
    """`megabytes` is the peak of the largest process, and `processor` the time of them all."""

    seconds: float
    megabytes: float
    processor: float


def cost(command: Sequence[str], environment: dict[str, str] | None = None) -> Cost:
    done = subprocess.run(
        [sys.executable, "-c", _MEASURE, *command],
        env=environment,
        capture_output=True,
        text=True,
        check=False,
    )
    if done.returncode:
        raise SystemExit(done.stderr)
    seconds, kilobytes, processor = done.stdout.split()
    return Cost(float(seconds), int(kilobytes) / 1024, float(processor))


def pymarc_seconds(file: Path) -> float:
    return cost([sys.executable, "-c", _PYMARC, str(file)]).seconds


@dataclass(frozen=True)
class Stack:
    """With `postgres`, an address at which databases can be created and dropped."""

    name: str
    postgres: str = ""
    redis: str = ""

    @property
    def allowance(self) -> float:
        """What the targets are multiplied by."""
        return 1.5 if self.postgres else 1

    @contextmanager
    def installation(self, folder: Path) -> Iterator[Installation]:
        database = f"dovetail_bench_{uuid.uuid4().hex[:8]}"
        url = (
            urlsplit(self.postgres)._replace(path=f"/{database}").geturl() if self.postgres else ""
        )
        self._administer(f"CREATE DATABASE {database}")
        try:
            dovetail = Installation(folder / database, url, self.redis)
            dovetail("batches")
            yield dovetail
        finally:
            self._administer(f"DROP DATABASE {database} WITH (FORCE)")
            shutil.rmtree(folder / database, ignore_errors=True)

    def _administer(self, statement: str) -> None:
        if self.postgres:
            with psycopg.connect(self.postgres, autocommit=True) as connection:
                connection.execute(statement)


def disk_bytes(dovetail: Installation) -> int:
    if not dovetail.database_url:
        return sum(file.stat().st_size for file in dovetail.home.glob("dovetail.sqlite3*"))
    with psycopg.connect(dovetail.database_url) as connection:
        return connection.execute("SELECT pg_database_size(current_database())").fetchall()[0][0]
