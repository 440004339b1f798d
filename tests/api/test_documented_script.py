import csv
import os
import re
import shutil
import subprocess
from pathlib import Path

from records.reading import read
from tests.builders import book, isbn
from tests.fixtures import as_file
from tests.server import serving
from tests.services import unavailable

MANUAL = Path(__file__).parents[2] / "docs" / "api.md"


def test_the_script_in_the_manual_does_a_whole_import(dovetail, tmp_path):
    if not shutil.which("curl"):
        unavailable("curl is not installed")
    [script] = re.findall(r"```sh\n(.*?)```", MANUAL.read_text(), re.DOTALL)
    held, vendor, results = (tmp_path / name for name in ("held", "May, week 1.mrc", "out.mrc"))
    salt = {"isbn": isbn(1), "author": "Vane, Ida", "year": 2001}
    owls = book(title="Owls of the north", isbn=isbn(2))
    held.write_bytes(as_file(book(**salt)).read())
    vendor.write_bytes(as_file(book("520 $aA summary.", **salt), owls, owls).read())
    dovetail("load", held)
    dovetail("createsuperuser", "--noinput", "--username", "loader", "--email", "a@example.org")
    token = dovetail("token", "loader").stdout.strip()

    with serving(dovetail) as server:

        def run(secret):
            settings = {"DOVETAIL_URL": server.url, "DOVETAIL_TOKEN": secret, "no_proxy": "*"}
            command = ["sh", "-c", script, "import.sh", vendor, results]
            return subprocess.run(
                command, env=os.environ | settings, capture_output=True, timeout=90, check=False
            )

        refused, done = run("wrong"), run(token)

    assert refused.returncode == 1
    assert b"unknown or revoked" in refused.stderr
    assert done.returncode == 0, done.stderr
    report = csv.DictReader(Path(f"{results}.csv").read_text().splitlines())
    assert [line["status"] for line in report] == ["replaced", "added", "ignored"]
    with results.open("rb") as file:
        assert len(list(read(file))) == 2


def test_commands_start_without_the_apis_libraries(dovetail):
    result = dovetail("batches", env={"PYTHONPROFILEIMPORTTIME": "1"})
    assert (result.returncode, "django.db" in result.stderr) == (0, True)
    assert "pydantic" not in result.stderr
