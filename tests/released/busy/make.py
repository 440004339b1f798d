"""Makes this version's busy library and its backup, and the record of what they must yield.

    .venv/bin/python -m tests.released.busy.make

Run it only on a release's own code. The files of earlier releases are never made again.
"""

import gzip
import json
import sqlite3
import sys
import tempfile
from contextlib import closing
from functools import partial
from importlib.metadata import version
from pathlib import Path

from tests.installation import Installation
from tests.released.busy.observing import FOLDER, observe
from tests.released.make import ON_SQLITE
from tests.released.observing import succeed


def main():
    release = version("dovetail")
    packed = FOLDER / f"{release}.sqlite3.gz"
    with tempfile.TemporaryDirectory() as scratch:
        made, opened, feeds = (Path(scratch, name) for name in ("made", "opened", "feeds"))
        feeds.mkdir()
        dovetail = partial(Installation(made), env=ON_SQLITE | {"DOVETAIL_FEED_ROOT": str(feeds)})
        succeed(dovetail, "batches")
        succeed(dovetail, "shell", "-c", "from tests.released.busy.sample import fill; fill()")
        succeed(dovetail, "backup", FOLDER / f"{release}.backup.zip")

        # It is observed as the tests will find it: without its secret key or the feed's folder.
        opened.mkdir()
        with closing(sqlite3.connect(made / "dovetail.sqlite3")) as database:
            database.execute("VACUUM INTO ?", [str(opened / "dovetail.sqlite3")])
        packed.write_bytes(gzip.compress((opened / "dovetail.sqlite3").read_bytes(), mtime=0))
        expected = observe(partial(Installation(opened), env=ON_SQLITE))
    text = json.dumps(expected, ensure_ascii=False, indent=1)
    (FOLDER / f"{release}.json").write_text(text + "\n", encoding="utf-8")
    sys.stdout.write(f"Made {packed.name}, {packed.stat().st_size:,} bytes\n")


if __name__ == "__main__":
    main()
