import argparse
import gzip
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PYMARC = "import sys, pymarc\nfor record in pymarc.MARCReader(open(sys.argv[1], 'rb')): pass"


def timed(*command: object, home: Path | None = None) -> float:
    environment = {**os.environ, "DOVETAIL_HOME": str(home), "DATABASE_URL": "", "REDIS_URL": ""}
    start = time.perf_counter()
    subprocess.run(
        [sys.executable, *map(str, command)], env=environment, check=True, capture_output=True
    )
    return time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--data", type=Path, default=ROOT.parent / "shared" / "data")
    data = parser.parse_args().data
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        for name in ("catalog", "batch"):
            packed = (data / f"gpo/{name}.mrc.gz").read_bytes()
            (work / f"{name}.mrc").write_bytes(gzip.decompress(packed))

        def dovetail(*arguments: object) -> float:
            return timed(ROOT / "manage.py", *arguments, home=work / "home")

        def show(name: str, seconds: float, baseline: float) -> None:
            print(f"{name:<28}{seconds:6.2f} s  P {baseline:6.2f} s  {seconds / baseline:5.2f} P")

        dovetail("batches")
        catalog, batch = work / "catalog.mrc", work / "batch.mrc"
        show("Load", dovetail("load", catalog), timed("-c", PYMARC, catalog))
        runs = [
            (dovetail("stage", batch, "--rule", "OCLC"), timed("-c", PYMARC, batch))
            for _ in range(3)
        ]
        staging, baseline = (sorted(times)[1] for times in zip(*runs, strict=True))
        show("Stage and match, OCLC rule", staging, baseline)
        show("Commit", dovetail("commit", 2), baseline)
        show("Revert", dovetail("revert", 2), baseline)


main()
