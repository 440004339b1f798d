"""The whole job on 60,000 real records from the US Government Publishing Office."""

import csv
import filecmp
import json


def test_the_oclc_rule_finds_every_known_match_and_revert_restores_every_byte(
    dovetail, shared_data, tmp_path
):
    def run(*args):
        result = dovetail(*args)
        assert result.returncode == 0, result.stderr
        return result.stdout

    gpo = shared_data / "gpo"
    assert json.loads(run("load", gpo / "catalog.mrc.gz", "--json"))["loaded"] == 50_000
    run("export", "--to", "marc", "--output", tmp_path / "before.mrc")
    batch = json.loads(run("stage", gpo / "batch.mrc.gz", "--rule", "OCLC", "--json"))["batch"]

    report = map(json.loads, run("report", batch, "--format", "jsonl").splitlines())
    found = [
        (
            line["control_number"],
            sorted(match["control_number"].strip() for match in line["matches"]),
        )
        for line in report
    ]
    with (gpo / "batch-oclc-matches.csv").open() as file:
        known = [(row[-2], sorted(row[-1].split())) for row in list(csv.reader(file))[1:]]
    assert len(found) == 10_000
    assert found == known

    committed = json.loads(run("commit", batch, "--json"))
    reverted = json.loads(run("revert", batch, "--json"))
    assert committed["replaced"] > 5000
    assert reverted == {
        "restored": committed["replaced"],
        "removed": committed["added"],
        "conflicts": 0,
    }
    run("export", "--to", "marc", "--output", tmp_path / "after.mrc")
    assert filecmp.cmp(tmp_path / "before.mrc", tmp_path / "after.mrc", shallow=False)
