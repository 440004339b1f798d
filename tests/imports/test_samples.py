"""The whole job through the real command, on the files in `tests/samples`."""

import json

import pytest

from tests.samples import FOLDER, sample


@pytest.mark.parametrize(
    ("held", "update", "rule", "format"),
    [
        ("books.mrc", "books-update.mrk", "ISBN", "marc"),
        ("titles.dat", "titles-update.pp", "PPN", "pica-normalized"),
    ],
)
def test_revert_restores_every_byte_that_was_loaded(dovetail, tmp_path, held, update, rule, format):
    def run(*args):
        result = dovetail(*args)
        assert result.returncode == 0, result.stderr
        return result.stdout

    def exported():
        run("export", "--to", format, "--output", tmp_path / "export")
        return (tmp_path / "export").read_bytes()

    run("load", FOLDER / held)
    batch = json.loads(run("stage", FOLDER / update, "--rule", rule, "--json"))["batch"]

    committed = json.loads(run("commit", batch, "--json"))
    assert (committed["replaced"], committed["added"]) == (1, 1)
    assert exported() != sample(held)

    reverted = json.loads(run("revert", batch, "--json"))
    assert reverted == {"restored": 1, "removed": 1, "conflicts": 0}
    assert exported() == sample(held)
    run("verify")
