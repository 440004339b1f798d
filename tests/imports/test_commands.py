import csv
import io
import json

import pytest

from tests.builders import book, isbn
from tests.fixtures import DAMAGED, as_file


def answer(result):
    assert result.returncode == 0, result.stderr
    return json.loads(result.stdout)


def test_an_import_from_load_to_revert(dovetail, tmp_path):
    held, vendor = tmp_path / "held.mrc", tmp_path / "vendor.mrc"
    held.write_bytes(as_file(book(isbn=isbn(1), number="old"), DAMAGED).read())
    vendor.write_bytes(as_file(book(isbn=isbn(1), number="v1"), book(title="=1+1")).read())
    assert answer(dovetail("load", held, "--json")) == {"loaded": 1, "invalid": 1}
    before = dovetail("export", "--to", "marcxml").stdout

    counts = {"matched": 1, "new": 1, "review": 0, "duplicate": 0, "invalid": 0}
    staged = answer(dovetail("stage", vendor, "--rule", "ISBN", "--json"))
    assert staged == {"batch": 2, "records": 2, **counts}
    first = json.loads(dovetail("report", 2, "--format", "jsonl").stdout.splitlines()[0])
    assert (first["position"], first["control_number"], first["outcome"]) == (1, "v1", "matched")
    assert first["matches"] == [{"record_id": 1, "control_number": "old", "score": 1000}]
    table = list(csv.DictReader(io.StringIO(dovetail("report", 2, "--format", "csv").stdout)))
    assert [row["title"] for row in table] == ["Salt roads", "'=1+1"]

    committed = {"added": 1, "replaced": 1, "unchanged": 0, "ignored": 0, "waiting": 0}
    committed["withdrawn"] = 0
    assert answer(dovetail("commit", 2, "--json")) == committed
    assert len(dovetail("export", "--batch", 2, "--to", "json").stdout.splitlines()) == 2
    assert answer(dovetail("revert", 2, "--json")) == {"restored": 1, "removed": 1, "conflicts": 0}
    assert dovetail("export", "--to", "marcxml").stdout == before
    assert [b["state"] for b in answer(dovetail("batches", "--json"))] == ["committed", "reverted"]
    assert dovetail("verify").returncode == 0


def test_rules_are_listed_exported_and_imported(dovetail, tmp_path):
    exported = answer(dovetail("rules", "export", "ISBN")) | {"code": "MINE"}
    (tmp_path / "rule.json").write_text(json.dumps(exported))
    assert dovetail("rules", "import", tmp_path / "rule.json").returncode == 0
    assert "MINE" in dovetail("rules", "list").stdout
    assert answer(dovetail("rules", "export", "MINE")) == exported


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["stage", "missing.mrc"], "missing.mrc: No such file"),
        (["stage", __file__, "--rule", "NOPE"], "no rule with the code “NOPE”"),
        (["load", __file__], "test_commands.py: "),
        (["commit", "7"], "There is no batch 7"),
    ],
)
def test_a_failure_is_one_line_and_a_non_zero_exit(dovetail, arguments, cause):
    result = dovetail(*arguments, "--json")
    assert (result.returncode, result.stdout) == (1, "")
    [line] = result.stderr.splitlines()
    assert cause in line
