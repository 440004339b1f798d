"""Makes this version's database and backup, and the record of what they must yield.

    .venv/bin/python -m tests.released.make

Run it once for each release. The files of earlier releases are never made again.
"""

import gzip
import json
import sqlite3
import sys
import tempfile
from contextlib import closing
from importlib.metadata import version
from pathlib import Path

from tests.installation import Installation
from tests.released.observing import FOLDER, observe, succeed

ON_SQLITE = {"DATABASE_URL": "", "REDIS_URL": ""}


def main():
    with tempfile.TemporaryDirectory() as scratch:
        installation = Installation(Path(scratch, "home"))

        def dovetail(*args):
            return installation(*args, env=ON_SQLITE, cwd=FOLDER.parents[1])

        succeed(dovetail, "batches")
        succeed(dovetail, "shell", "-c", "from tests.released.sample import fill; fill()")
        compact = Path(scratch, "compact.sqlite3")
        with closing(sqlite3.connect(installation.home / "dovetail.sqlite3")) as database:
            database.execute("VACUUM INTO ?", [str(compact)])
        succeed(dovetail, "backup", FOLDER / f"{version('dovetail')}.backup.zip")
        expected = observe(dovetail)
        packed = FOLDER / f"{version('dovetail')}.sqlite3.gz"
        packed.write_bytes(gzip.compress(compact.read_bytes(), mtime=0))
    text = json.dumps(expected, ensure_ascii=False, indent=1)
    (FOLDER / f"{version('dovetail')}.json").write_text(text + "\n", encoding="utf-8")
    sys.stdout.write(f"Made {packed.name}, {packed.stat().st_size:,} bytes\n")


if __name__ == "__main__":
    main()
